// Widening each element is slow. Instead one sum is left to wrap and another takes the upper
// halves only. The lower halves add up to the difference, which is too small to have wrapped.
import { addLongLanes, pad, STRIDE, swapHalves, swapNeighbours } from "./lanes";

function addIntLanes(vector: v128): i32 {
  const pairs = i32x4.add(vector, swapHalves(vector));
  return i32x4.extract_lane(i32x4.add(pairs, swapNeighbours(pairs)), 0);
}

export function sumInts(pointer: usize, count: i32): f64 {
  const end = pad<i32>(pointer, count, 0);
  let wrapped = i32x4.splat(0);
  let uppers = wrapped;
  for (let at = pointer; at < end; at += STRIDE) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    const c = v128.load(at, 32);
    const d = v128.load(at, 48);
    wrapped = i32x4.add(wrapped, i32x4.add(i32x4.add(a, b), i32x4.add(c, d)));
    const ab = i32x4.add(i32x4.shr_s(a, 16), i32x4.shr_s(b, 16));
    const cd = i32x4.add(i32x4.shr_s(c, 16), i32x4.shr_s(d, 16));
    uppers = i32x4.add(uppers, i32x4.add(ab, cd));
  }
  const upper = addIntLanes(uppers);
  return <f64>upper * 65536 + <f64>(addIntLanes(wrapped) - (upper << 16));
}

/** Stores the sums of the lower and of the upper 32 bits of some 64-bit numbers. */
export function storeDigits(out: usize, wrapped: i64, uppers: i64): void {
  store<i64>(out, wrapped - (uppers << 32));
  store<i64>(out, uppers, 8);
}

/** Leaves two digits at `out`. */
export function sumLongs(pointer: usize, count: i32, out: usize): void {
  const end = pad<i64>(pointer, count, 0);
  let wrapped = i64x2.splat(0);
  let uppers = wrapped;
  let negatives = wrapped;
  for (let at = pointer; at < end; at += 32) {
    const a = v128.load(at);
    const b = v128.load(at, 16);
    wrapped = i64x2.add(wrapped, i64x2.add(a, b));
    // x86 has no signed shift of 64-bit lanes, so the signs are counted apart.
    uppers = i64x2.add(uppers, i64x2.add(i64x2.shr_u(a, 32), i64x2.shr_u(b, 32)));
    negatives = i64x2.add(negatives, i64x2.add(i64x2.shr_u(a, 63), i64x2.shr_u(b, 63)));
  }
  storeDigits(out, addLongLanes(wrapped), addLongLanes(uppers) - (addLongLanes(negatives) << 32));
}
