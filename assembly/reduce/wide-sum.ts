/** 32-bit digits that span every finite double; the lowest counts units of 2^-1074. */
const WIDE_DIGITS = 66;

/** Leaves the sum of finite doubles at `out` as signed 64-bit sums of digits, lowest first. */
export function sumIntoDigits(pointer: usize, end: usize, out: usize): void {
  memory.fill(out, 0, 8 * WIDE_DIGITS);
  for (let at = pointer; at < end; at += 8) {
    const bits = load<i64>(at);
    const position = max<i64>((bits >>> 52) & 0x7ff, 1) - 1;
    const magnitude = (bits & i64.MAX_VALUE) - (position << 52);
    const sign = bits >> 63;
    const significand = (magnitude ^ sign) - sign;
    const shift = position & 31;
    const upper = significand >> (32 - shift);
    const digit = out + 8 * <usize>(position >> 5);
    store<i64>(digit, load<i64>(digit) + <u32>(significand << shift));
    store<i64>(digit, load<i64>(digit, 8) + <u32>upper, 8);
    store<i64>(digit, load<i64>(digit, 16) + (upper >> 32), 16);
  }
}
