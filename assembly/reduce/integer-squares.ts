import { storeDigits } from "./integer-sums";
import { addLongLanes, pad } from "./lanes";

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
