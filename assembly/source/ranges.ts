// Each kernel writes whole groups of 64 bytes, so it may write up to 64 bytes past its last element.

export function fillIntRange(pointer: usize, count: i32, first: i32, step: i32): void {
  let values = i32x4.add(i32x4.splat(first), i32x4.mul(i32x4.splat(step), i32x4(0, 1, 2, 3)));
  const stride = i32x4.splat(step * 4);
  const end = pointer + ((<usize>count) << 2);
  for (; pointer < end; pointer += 64) {
    const second = i32x4.add(values, stride);
    const third = i32x4.add(second, stride);
    const fourth = i32x4.add(third, stride);
    storeGroup(pointer, values, second, third, fourth);
    values = i32x4.add(fourth, stride);
  }
}

export function fillLongRange(pointer: usize, count: i32, first: i64, step: i64): void {
  let values = i64x2.replace_lane(i64x2.splat(first), 1, first + step);
  const stride = i64x2.splat(step * 2);
  const end = pointer + ((<usize>count) << 3);
  for (; pointer < end; pointer += 64) {
    const second = i64x2.add(values, stride);
    const third = i64x2.add(second, stride);
    const fourth = i64x2.add(third, stride);
    storeGroup(pointer, values, second, third, fourth);
    values = i64x2.add(fourth, stride);
  }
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
