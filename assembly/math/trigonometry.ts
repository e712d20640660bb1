// |x| = n π/2 + r with |r| ≤ π/4. Both sin r and cos r have the form u + u r² P(r²), with u = r or
// u = 1, so one evaluation serves both: the parities of the two n choose a row of coefficients.
import { both, magnitude, mulAdd, mulSubtract, ROUNDER, SIGN_BIT } from "./lanes";
import { quarterTurns, reduceLarge } from "./reduction";
import { ENTRIES, RECIPROCALS } from "./tables";

const TURNS_PER_UNIT = memory.data<f64>([2 / Math.PI]);
/** π/2 in four parts (Cody and Waite). For n below 2^20, the first three have exact multiples. */
const HALF_PI = memory.data<f64>([
  1.5707963267341256, 6.077094383272197e-11, 6.12323399538461e-17, 3.5215598651832e-27,
]);
const LEAST_LARGE = memory.data<f64>([1.6e6]);

/** Each holds a and b of u = a r + b, then P, which interpolates at the Chebyshev nodes. */
const SINE = memory.data<f64>([
  1, 0, -0.16666666666666666, 0.008333333333333331, -0.00019841269841265065, 2.755731921933908e-6,
  -2.5052106232417426e-8, 1.605853161420715e-10, -7.586696835994803e-13,
]);
const COSINE = memory.data<f64>([
  0, 1, -0.5, 0.04166666666666664, -0.0013888888888880775, 2.480158729369331e-5, -2.7557315566290687e-7,
  2.0875886729930045e-9, -1.1367998175543914e-11,
]);
const ROW_LENGTH: usize = 9;
const ROW_BYTES: usize = 256;
const ROWS: usize = RECIPROCALS + ENTRIES * 8;

/** Makes a row for each way of giving the sine or the cosine to each of two lanes. */
export function fillRows(): void {
  for (let row: usize = 0; row < 4; row++) {
    for (let i: usize = 0; i < 2 * ROW_LENGTH; i++) {
      const source = (row >> (i & 1)) & 1 ? COSINE : SINE;
      store<f64>(ROWS + row * ROW_BYTES + i * 8, load<f64>(source + (i >> 1) * 8));
    }
  }
}

/** sin(n π/2 + r), with n in the low bits of `turns`. */
function evaluate(r: v128, turns: v128): v128 {
  const row = i64x2.bitmask(i64x2.shl(turns, 63)) * ROW_BYTES;
  const square = f64x2.mul(r, r);
  const fourth = f64x2.mul(square, square);
  const u = mulAdd(r, v128.load(row, ROWS), v128.load(row, ROWS + 16));
  let series = mulAdd(square, v128.load(row, ROWS + 128), v128.load(row, ROWS + 112));
  series = mulAdd(fourth, series, mulAdd(square, v128.load(row, ROWS + 96), v128.load(row, ROWS + 80)));
  series = mulAdd(fourth, series, mulAdd(square, v128.load(row, ROWS + 64), v128.load(row, ROWS + 48)));
  series = mulAdd(square, series, v128.load(row, ROWS + 32));
  const value = mulAdd(f64x2.mul(u, square), series, u);
  return v128.xor(value, v128.and(i64x2.shl(turns, 62), both(SIGN_BIT)));
}

/** Reduces again the lanes that were too large for four parts of π/2. */
function evaluateLarge(angle: v128, r: v128, turns: v128, offset: i64): v128 {
  if (f64x2.extract_lane(angle, 0) >= load<f64>(LEAST_LARGE)) {
    r = f64x2.replace_lane(r, 0, reduceLarge(f64x2.extract_lane(angle, 0)));
    turns = i64x2.replace_lane(turns, 0, quarterTurns + offset);
  }
  if (f64x2.extract_lane(angle, 1) >= load<f64>(LEAST_LARGE)) {
    r = f64x2.replace_lane(r, 1, reduceLarge(f64x2.extract_lane(angle, 1)));
    turns = i64x2.replace_lane(turns, 1, quarterTurns + offset);
  }
  return inline.always(evaluate(r, turns));
}

const ONE_TURN = memory.data<i64>([1]);

/** The sine or cosine of an angle that is not negative. */
function circular(angle: v128, isCosine: bool): v128 {
  const rounded = mulAdd(angle, both(TURNS_PER_UNIT), both(ROUNDER));
  const n = f64x2.sub(rounded, both(ROUNDER));
  const exact = mulSubtract(n, both(HALF_PI, 1), mulSubtract(n, both(HALF_PI), angle));
  const r = mulSubtract(n, both(HALF_PI, 3), mulSubtract(n, both(HALF_PI, 2), exact));
  const turns = isCosine ? i64x2.add(rounded, both(ONE_TURN)) : rounded;
  if (v128.any_true(f64x2.ge(angle, both(LEAST_LARGE)))) return evaluateLarge(angle, r, turns, <i64>isCosine);
  return inline.always(evaluate(r, turns));
}

export function sin(x: v128): v128 {
  return v128.xor(inline.always(circular(magnitude(x), false)), v128.and(x, both(SIGN_BIT)));
}

export function cos(x: v128): v128 {
  return inline.always(circular(magnitude(x), true));
}
