import { highestExponent, lowestExponent, measureExponents } from "./exponents";
import { storeDigits } from "./integer-sums";
import { addLongLanes, pad } from "./lanes";

/** Within this many binades of 1, neither a square nor its rounding error leaves the range of doubles. */
const SAFE_BINADES = 400;
const EXPONENT_OF_ONE = 1023;
/** 2^27 + 1, which splits a double into halves whose products are exact (Veltkamp). */
const SPLITTER: f64 = 134217729;

/** Leaves two digits at `out`. */
export function sumIntSquares(pointer: usize, count: i32, out: usize): void {
  const end = pad<i32>(pointer, count, 0);
  let wrapped = i64x2.splat(0);
  let uppers = wrapped;
  for (let at = pointer; at < end; at += 16) {
    const values = v128.load(at);
    const pairs = i64x2.add(
      i64x2.extmul_low_i32x4_s(values, values),
      i64x2.extmul_high_i32x4_s(values, values),
    );
    wrapped = i64x2.add(wrapped, pairs);
    uppers = i64x2.add(uppers, i64x2.shr_u(pairs, 32));
  }
  storeDigits(out, addLongLanes(wrapped), addLongLanes(uppers));
}

/** Leaves four digits at `out`, by long multiplication of 32-bit halves. */
export function sumLongSquares(pointer: usize, count: i32, out: usize): void {
  let first: u64 = 0;
  let second: u64 = 0;
  let third: u64 = 0;
  let fourth: u64 = 0;
  for (let i = 0; i < count; i++) {
    const magnitude = <u64>abs(load<i64>(pointer + 8 * i));
    const lower = magnitude & 0xffffffff;
    const upper = magnitude >> 32;
    const lowest = lower * lower;
    const middle = 2 * lower * upper;
    const highest = upper * upper;
    first += lowest & 0xffffffff;
    second += (lowest >> 32) + (middle & 0xffffffff);
    third += (middle >> 32) + (highest & 0xffffffff);
    fourth += highest >> 32;
  }
  store<u64>(out, first);
  store<u64>(out, second, 8);
  store<u64>(out, third, 16);
  store<u64>(out, fourth, 24);
}

/**
 * Writes each square as its rounded value and the rounding error (Dekker's exact product). Returns
 * false, having written nothing, if an element is too large or too small for that. A `count` that
 * is a multiple of eight leaves what follows the elements alone.
 */
export function squareDoubles(pointer: usize, count: i32, rounded: usize, errors: usize): bool {
  const end = count & 7 ? pad<f64>(pointer, count, 0) : pointer + 8 * count;
  measureExponents(pointer, end);
  if (highestExponent > EXPONENT_OF_ONE + SAFE_BINADES) return false;
  if (lowestExponent < EXPONENT_OF_ONE - SAFE_BINADES) return false;
  const splitter = f64x2.splat(SPLITTER);
  for (let offset: usize = 0; offset < end - pointer; offset += 16) {
    const values = v128.load(pointer + offset);
    const spread = f64x2.mul(values, splitter);
    const upper = f64x2.sub(spread, f64x2.sub(spread, values));
    const lower = f64x2.sub(values, upper);
    const square = f64x2.mul(values, values);
    const cross = f64x2.mul(f64x2.add(upper, upper), lower);
    const partial = f64x2.add(f64x2.sub(f64x2.mul(upper, upper), square), cross);
    v128.store(rounded + offset, square);
    v128.store(errors + offset, f64x2.add(partial, f64x2.mul(lower, lower)));
  }
  return true;
}
