import { bitLength, distance } from "./keys";

const INSERTION_LENGTH: usize = 24;
const MOST_DIGIT_BITS = 11;
/** Two tables of 2^11 cursors, in the scratch area of the workspace. */
const LOW_CURSORS: usize = 16384;
const HIGH_CURSORS: usize = LOW_CURSORS + (4 << MOST_DIGIT_BITS);

function insertionSort<Key>(start: usize, end: usize): void {
  const width = sizeof<Key>();
  for (let next = start + width; next < end; next += width) {
    const key = load<Key>(next);
    let at = next;
    for (; at > start && load<Key>(at - width) > key; at -= width) store<Key>(at, load<Key>(at - width));
    store<Key>(at, key);
  }
}

/** Turns a table of byte counts into the addresses where each digit's keys begin. */
function toCursors(table: usize, digits: usize, address: usize): void {
  for (const end = table + digits * 4; table < end; table += 4) {
    const bytes = load<u32>(table);
    store<u32>(table, address);
    address += bytes;
  }
}

function scatter<Key>(from: usize, end: usize, cursors: usize, least: Key, shift: u64, mask: usize): void {
  for (; from < end; from += sizeof<Key>()) {
    const key = load<Key>(from);
    const cursor = cursors + (<usize>(distance<Key>(key, least) >> shift) & mask) * 4;
    const address = load<u32>(cursor);
    store<u32>(cursor, address + sizeof<Key>());
    store<Key>(address, key);
  }
}

/**
 * Sorts keys that fit in the cache, given as much `spare` room. Two radix passes order them by the
 * leading bits of their range, enough to tell nearly all apart; the runs that tie are sorted again.
 */
export function sortLeaf<Key>(start: usize, end: usize, spare: usize): void {
  const width = sizeof<Key>();
  const count = (end - start) / width;
  if (count <= INSERTION_LENGTH) {
    insertionSort<Key>(start, end);
    return;
  }
  let least = load<Key>(start);
  let greatest = least;
  for (let at = start; at < end; at += width) {
    least = min(least, load<Key>(at));
    greatest = max(greatest, load<Key>(at));
  }
  if (least === greatest) return;

  const rangeBits = bitLength(distance<Key>(greatest, least));
  const digitBits = min(min(MOST_DIGIT_BITS, bitLength(count) - 2), (rangeBits + 1) >> 1);
  const shift = <u64>max(0, rangeBits - 2 * digitBits);
  const digits = (<usize>1) << digitBits;
  memory.fill(LOW_CURSORS, 0, digits * 4);
  memory.fill(HIGH_CURSORS, 0, digits * 4);
  for (let at = start; at < end; at += width) {
    const leading = <usize>(distance<Key>(load<Key>(at), least) >> shift);
    const low = (leading & (digits - 1)) * 4;
    const high = (leading >> digitBits) * 4;
    store<u32>(low, load<u32>(low, LOW_CURSORS) + width, LOW_CURSORS);
    store<u32>(high, load<u32>(high, HIGH_CURSORS) + width, HIGH_CURSORS);
  }
  toCursors(LOW_CURSORS, digits, spare);
  toCursors(HIGH_CURSORS, digits, start);
  scatter<Key>(start, end, LOW_CURSORS, least, shift, digits - 1);
  scatter<Key>(spare, spare + (end - start), HIGH_CURSORS, least, shift + digitBits, digits - 1);
  if (shift === 0) return;

  for (let at = start + width; at < end; at += width) {
    if (load<Key>(at - width) <= load<Key>(at)) continue;
    const leading = distance<Key>(load<Key>(at), least) >> shift;
    let run = at - width;
    while (run > start && distance<Key>(load<Key>(run - width), least) >> shift === leading) run -= width;
    while (at < end && distance<Key>(load<Key>(at), least) >> shift === leading) at += width;
    sortLeaf<Key>(run, at, spare);
  }
}
