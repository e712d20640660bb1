const LN2_HIGH = 0.6931471803691238;
const LN2_LOW = 1.9082149292705877e-10;
/** The minimax coefficients of fdlibm's logarithm (Sun Microsystems, 1993), for s^2, s^4 and so on. */
const COEFFICIENTS = [
  0.6666666666666735, 0.3999999999940942, 0.2857142874366239, 0.22222198432149784, 0.1818357216161805,
  0.15313837699209373, 0.14798198605116586,
];

let bits: DataView | undefined;

/**
 * The natural logarithm of a positive normal double, by fdlibm's method and so with the bits of
 * Java's `StrictMath.log`. The last bit of `Math.log` differs from host to host.
 */
export function strictLog(x: number): number {
  bits ??= new DataView(new ArrayBuffer(8));
  bits.setFloat64(0, x);
  const highWord = bits.getInt32(0);
  const fraction = highWord & 0xfffff;
  // x = 2^k (1 + f), with 1 + f between √2 / 2 and √2.
  const isHalved = fraction >= 0x6a09c ? 1 : 0;
  const k = (highWord >> 20) - 1023 + isHalved;
  bits.setInt32(0, fraction | ((1023 - isHalved) << 20));
  const f = bits.getFloat64(0) - 1;

  const isNearOne = ((fraction + 2) & 0xfffff) < 3;
  if (isNearOne) return k * LN2_HIGH - (f * f * (0.5 - f * (1 / 3)) - k * LN2_LOW - f);

  const [c1, c2, c3, c4, c5, c6, c7] = COEFFICIENTS;
  const s = f / (2 + f);
  const s2 = s * s;
  const s4 = s2 * s2;
  const series = s2 * (c1 + s4 * (c3 + s4 * (c5 + s4 * c7))) + s4 * (c2 + s4 * (c4 + s4 * c6));
  const isFarFromOne = fraction >= 0x6147a && fraction <= 0x6b851;
  const halfSquare = 0.5 * f * f;
  const correction = isFarFromOne
    ? halfSquare - (s * (halfSquare + series) + k * LN2_LOW)
    : s * (f - series) - k * LN2_LOW;
  return k * LN2_HIGH - (correction - f);
}
