// Sorting works on keys: signed integers in the order of the elements. Ints and longs are their own keys.

const QUIET_NAN: i64 = 0x7ff8000000000000;

/** Reverses the order of negative doubles' bits. It is its own inverse. */
function flipNegative(bits: v128): v128 {
  return v128.xor(bits, i64x2.shr_u(i64x2.shr_s(bits, 63), 1));
}

function keysOf(doubles: v128): v128 {
  return flipNegative(v128.bitselect(doubles, i64x2.splat(QUIET_NAN), f64x2.eq(doubles, doubles)));
}

/** Every NaN gets the same key, the greatest. An odd count changes the element after the last. */
export function doublesToKeys(pointer: usize, count: usize): void {
  for (const end = pointer + count * 8; pointer < end; pointer += 16) {
    v128.store(pointer, keysOf(v128.load(pointer)));
  }
}

export function keysToDoubles(pointer: usize, count: usize): void {
  const end = pointer + count * 8;
  for (; pointer + 8 < end; pointer += 16) v128.store(pointer, flipNegative(v128.load(pointer)));
  if (pointer < end) v128.store64_lane(pointer, flipNegative(v128.load64_zero(pointer)), 0);
}

/** How far `key` is above `least`, which may not fit the signed type. */
export function distance<Key>(key: Key, least: Key): u64 {
  return sizeof<Key>() === 4 ? <u64>(<u32>(<i32>key - <i32>least)) : <u64>(<i64>key - <i64>least);
}

export function bitLength(value: u64): i32 {
  return 64 - <i32>clz(value);
}

/** Moves the keys below `bound` to the front, and returns their number. */
export function keepBelow<Key>(pointer: usize, count: usize, bound: Key): usize {
  let kept = pointer;
  for (let at = pointer, end = pointer + count * sizeof<Key>(); at < end; at += sizeof<Key>()) {
    const key = load<Key>(at);
    store<Key>(kept, key);
    kept += <usize>(key < bound) * sizeof<Key>();
  }
  return (kept - pointer) / sizeof<Key>();
}
