// Each kernel writes whole groups of 64 bytes, so it may write up to 64 bytes past its last element.

/** Each vector of a group comes from the first, since a chain of additions would wait on itself. */
function fillProgression<T>(pointer: usize, count: i32, first: v128, stride: v128): void {
  const twice = v128.add<T>(stride, stride);
  const thrice = v128.add<T>(twice, stride);
  const groupStride = v128.add<T>(twice, twice);
  const end = pointer + <usize>count * sizeof<T>();
  for (let values = first; pointer < end; pointer += 64) {
    storeGroup(
      pointer,
      values,
      v128.add<T>(values, stride),
      v128.add<T>(values, twice),
      v128.add<T>(values, thrice),
    );
    values = v128.add<T>(values, groupStride);
  }
}

export function fillIntRange(pointer: usize, count: i32, first: i32, step: i32): void {
  const values = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4.splat(step), i32x4(0, 1, 2, 3)));
  fillProgression<i32>(pointer, count, values, i32x4.splat(step * 4));
}

export function fillLongRange(pointer: usize, count: i32, first: i64, step: i64): void {
  const values = i64x2.replace_lane(i64x2.splat(first), 1, first + step);
  fillProgression<i64>(pointer, count, values, i64x2.splat(step * 2));
}

/** Writes `start + (firstIndex + i) * step`. Each element comes from its index, so no error builds up. */
export function fillLinspace(pointer: usize, count: i32, firstIndex: f64, start: f64, step: f64): void {
  let indices = f64x2.add(f64x2.splat(firstIndex), f64x2(0, 1));
  const starts = f64x2.splat(start);
  const steps = f64x2.splat(step);
  const end = pointer + ((<usize>count) << 3);
  for (; pointer < end; pointer += 64) {
    storeGroup(
      pointer,
      pointsAt(indices, starts, steps),
      pointsAt(f64x2.add(indices, f64x2.splat(2)), starts, steps),
      pointsAt(f64x2.add(indices, f64x2.splat(4)), starts, steps),
      pointsAt(f64x2.add(indices, f64x2.splat(6)), starts, steps),
    );
    indices = f64x2.add(indices, f64x2.splat(8));
  }
}

function pointsAt(indices: v128, starts: v128, steps: v128): v128 {
  return f64x2.add(starts, f64x2.mul(indices, steps));
}

function storeGroup(pointer: usize, first: v128, second: v128, third: v128, fourth: v128): void {
  v128.store(pointer, first);
  v128.store(pointer, second, 16);
  v128.store(pointer, third, 32);
  v128.store(pointer, fourth, 48);
}
