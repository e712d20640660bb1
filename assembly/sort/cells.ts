// An array too long for the cache passes through in chunks, three times: to find its range, to
// count the keys in each of up to 2^16 equal cells of that range, and to move them by their cell.
import { bitLength, distance } from "./keys";

let least: i64 = 0;
let greatest: i64 = 0;
/** Whether the keys surveyed so far were in order. */
let ascending = true;
let shift: u64 = 0;

export function startSurvey(): void {
  least = i64.MAX_VALUE;
  greatest = i64.MIN_VALUE;
  ascending = true;
}

export function isAscending(): bool {
  return ascending;
}

export function survey<Key>(at: usize, end: usize): void {
  let low = min(least, <i64>load<Key>(at));
  let high = greatest;
  if (ascending) {
    for (; at < end && <i64>load<Key>(at) >= high; at += sizeof<Key>()) high = <i64>load<Key>(at);
    ascending = at === end;
  }
  for (; at < end; at += sizeof<Key>()) {
    const key = <i64>load<Key>(at);
    // New extremes are rare, and branches that are seldom taken cost less than a chain of selects.
    if (<u64>(key - low) <= <u64>(high - low)) continue;
    low = min(low, key);
    high = max(high, key);
  }
  least = low;
  greatest = high;
}

/** Divides the surveyed range into at most 2^`bits` cells. */
export function divideRange(bits: i32): void {
  shift = max(0, bitLength(greatest - least) - bits);
}

/** The cast keeps a key in the tables even if the array was changed after the survey. */
function cellOf<Key>(key: Key, origin: Key, cellShift: u64): usize {
  return <usize>(<u16>(distance<Key>(key, origin) >> cellShift));
}

export function countCells<Key>(at: usize, end: usize, counts: usize): void {
  const origin = <Key>least;
  const cellShift = shift;
  for (; at < end; at += sizeof<Key>()) {
    const count = counts + cellOf<Key>(load<Key>(at), origin, cellShift) * 4;
    store<u32>(count, load<u32>(count) + 1);
  }
}

/** `buckets` holds a 16-bit bucket number for each cell, and `cursors` an address for each bucket. */
export function distribute<Key>(at: usize, end: usize, buckets: usize, cursors: usize): void {
  const origin = <Key>least;
  const cellShift = shift;
  for (; at < end; at += sizeof<Key>()) {
    const key = load<Key>(at);
    const cursor = cursors + <usize>load<u16>(buckets + cellOf<Key>(key, origin, cellShift) * 2) * 4;
    const address = load<u32>(cursor);
    store<u32>(cursor, address + sizeof<Key>());
    store<Key>(address, key);
  }
}

/** Moves to the front the keys whose cell has a 1 in the 16-bit table `marks`, and returns their number. */
export function keepMarked<Key>(start: usize, end: usize, marks: usize): usize {
  const origin = <Key>least;
  const cellShift = shift;
  let kept = start;
  for (let at = start; at < end; at += sizeof<Key>()) {
    const key = load<Key>(at);
    store<Key>(kept, key);
    kept += <usize>load<u16>(marks + cellOf<Key>(key, origin, cellShift) * 2) * sizeof<Key>();
  }
  return (kept - start) / sizeof<Key>();
}
