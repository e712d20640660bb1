import { ARRAY_TYPES, copyInto, type NumericArray, type PrimitiveKind } from "../plan/kinds.js";
import { counters } from "../util/counters.js";
import type { Work } from "../util/work.js";
import { Sorter } from "../wasm/sorter.js";
import { prefersKernel } from "./policy.js";
import { quicksort } from "./quicksort.js";
import { radixSort } from "./radix.js";
import type { Ranks } from "./ranks.js";

const KERNEL_BREAK_EVEN = 512;
const COPY_LENGTH = 131072;

/** A copy on a buffer of its own. */
export function* copyOf(values: NumericArray, kind: PrimitiveKind): Work<NumericArray> {
  const copy = new ARRAY_TYPES[kind](values.length);
  if (copy.length <= COPY_LENGTH) copyInto(copy, values);
  else {
    for (let start = 0; start < copy.length; start += COPY_LENGTH) {
      copyInto(copy, values.subarray(start, Math.min(copy.length, start + COPY_LENGTH)), start);
      yield;
    }
  }
  return copy;
}

/**
 * Sorts in place. Given `ranks`, it only puts the right element at each of them, with nothing
 * greater before it and nothing smaller after it.
 */
export function* orderInPlace(values: NumericArray, kind: PrimitiveKind, ranks?: Ranks): Work<void> {
  const { length } = values;
  const sorter = prefersKernel(length, KERNEL_BREAK_EVEN) ? Sorter.acquire(kind, length) : undefined;
  if (sorter === undefined) return yield* quicksort(values, kind, ranks);
  try {
    yield* radixSort(sorter, values, ranks);
    counters[ranks === undefined ? "sortKernel" : "selectKernel"] += length;
  } finally {
    sorter.release();
  }
}

/** The elements in Java's order (-0 before 0, NaN last), on a buffer of their own. */
export function* sortedCopy(values: NumericArray, kind: PrimitiveKind): Work<NumericArray> {
  const copy = yield* copyOf(values, kind);
  yield* orderInPlace(copy, kind);
  return copy;
}
