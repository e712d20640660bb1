// Finds the range of the exponents of some doubles by comparing their upper 32 bits as integers.
import { STRIDE, swapHalves } from "./lanes";

export const EXPONENT_OF_ONE = 1023;
const SAFE_BINADES = 400;

/** The biased exponent of the largest magnitude last measured. */
export let highestExponent: i32 = 0;
/** At most that of the smallest magnitude but zero; 2047 if all were zero. */
export let lowestExponent: i32 = 0;

/** Whether the squares of the doubles last measured, and their rounding errors, are in the range of doubles. */
export function isSafeToSquare(): bool {
  return (
    highestExponent <= EXPONENT_OF_ONE + SAFE_BINADES && lowestExponent >= EXPONENT_OF_ONE - SAFE_BINADES
  );
}

/** Shifts the sign out. */
export function magnitudes(values: v128): v128 {
  return i64x2.add(values, values);
}

/** Subtracting one turns a zero into the largest number, which a minimum ignores. */
export function lowerOf(a: v128, b: v128, minusOne: v128): v128 {
  return i32x4.min_u(i64x2.add(a, minusOne), i64x2.add(b, minusOne));
}

export function recordExponents(lowest: v128, highest: v128): void {
  lowestExponent = i32x4.extract_lane(i32x4.min_u(lowest, swapHalves(lowest)), 1) >>> 21;
  highestExponent = i32x4.extract_lane(i32x4.max_u(highest, swapHalves(highest)), 1) >>> 21;
}

export function measureExponents(pointer: usize, end: usize): void {
  const minusOne = i64x2.splat(-1);
  let lowest = minusOne;
  let highest = i64x2.splat(0);
  for (let at = pointer; at < end; at += STRIDE) {
    const a = magnitudes(v128.load(at));
    const b = magnitudes(v128.load(at, 16));
    const c = magnitudes(v128.load(at, 32));
    const d = magnitudes(v128.load(at, 48));
    highest = i32x4.max_u(highest, i32x4.max_u(i32x4.max_u(a, b), i32x4.max_u(c, d)));
    lowest = i32x4.min_u(lowest, i32x4.min_u(lowerOf(a, b, minusOne), lowerOf(c, d, minusOne)));
  }
  recordExponents(lowest, highest);
}
