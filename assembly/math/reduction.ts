// biome-ignore-all lint/correctness/noPrecisionLoss: AssemblyScript reads these as 64-bit integers
// Payne and Hanek's reduction of a large angle: only 192 bits of 2/π bear on any one exponent.

/** The binary digits of 2/π, after a word of zeros. */
const TWO_OVER_PI = memory.data<u64>([
  0, 0xa2f9836e4e441529, 0xfc2757d1f534ddc0, 0xdb6295993c439041, 0xfe5163abdebbc561, 0xb7246e3a424dd2e0,
  0x06492eea09d1921c, 0xfe1deb1cb129a73e, 0xe88235f52ebb4484, 0xe99c7026b45f7e41, 0x3991d639835339f4,
  0x9c845f8bbdf9283b, 0x1ff897ffde05980f, 0xef2f118b5a0a6d1f, 0x6d367ecf27cb09b7, 0x4f463f669e5fea2d,
  0x7527bac7ebe5f17b, 0x3d0739f78a5292ea, 0x6bfb5fb11f8d5d08, 0x56033046fc7b6bab,
]);
/** π/2 × 2^62. */
const HALF_PI: u64 = 0x6487ed5110b4611a;
const LOW_HALF: u64 = 0xffffffff;

/** The number of quarter turns that the last reduction took off, modulo 4: a second result. */
export let quarterTurns: i64 = 0;

/** The upper 64 bits of a × b. */
function multiplyHigh(a: u64, b: u64): u64 {
  const lower = (a >> 32) * (b & LOW_HALF) + (((a & LOW_HALF) * (b & LOW_HALF)) >> 32);
  const middle = (a & LOW_HALF) * (b >> 32) + (lower & LOW_HALF);
  return (a >> 32) * (b >> 32) + (lower >> 32) + (middle >> 32);
}

/** 64 bits of the table, from a bit position. */
function digitsAt(position: usize): u64 {
  const word = TWO_OVER_PI + (position >> 6) * 8;
  const shift = <u64>(position & 63);
  return (load<u64>(word) << shift) | ((load<u64>(word, 8) >> 1) >> (63 - shift));
}

/** What is left of an angle of at least 1 after the nearest multiple of π/2. NaN if it is not finite. */
export function reduceLarge(angle: f64): f64 {
  const bits = reinterpret<u64>(angle);
  const significand = (bits & (((<u64>1) << 52) - 1)) | ((<u64>1) << 52);
  // Earlier digits contribute whole turns only.
  const position = <usize>(bits >> 52) - 1075 + 62;
  const second = inline.always(digitsAt(position + 64));
  const carried = inline.always(multiplyHigh(significand, inline.always(digitsAt(position + 128))));
  const low = significand * second + carried;
  const high =
    significand * inline.always(digitsAt(position)) +
    inline.always(multiplyHigh(significand, second)) +
    <u64>(low < carried);
  quarterTurns = (high + ((<u64>1) << 61)) >> 62;

  // No double is within 2^-62 quarter turns of a multiple, so the upper word is never 0.
  const sign = <u64>(<i64>(high << 2) >> 63);
  const upper = ((high << 2) | (low >> 62)) ^ sign;
  const zeros = clz(upper);
  const fraction = (upper << zeros) | (((low << 2) ^ sign) >> (64 - zeros));
  const scale = reinterpret<f64>(((1023 - 62 - zeros) << 52) | (sign << 63));
  return <f64>(<i64>inline.always(multiplyHigh(fraction, HALF_PI))) * scale + (angle - angle);
}
