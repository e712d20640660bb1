import { copyInto, type NumericArray } from "../plan/kinds.js";
import { IllegalStateError } from "../util/errors.js";
import type { Work } from "../util/work.js";

const COPY_LENGTH = 65536;

/** Fills `target` from an array of the same length, backwards if `reversed`. */
export function* copy(values: NumericArray, target: NumericArray, reversed = false): Work<void> {
  const { length } = target;
  // A view of a short array is slower to make than its copy.
  if (length <= COPY_LENGTH && !reversed) return copyInto(target, values);
  for (let start = 0; start < length; start += COPY_LENGTH) {
    const end = Math.min(length, start + COPY_LENGTH);
    copyInto(target, values.subarray(start, end), reversed ? length - end : start);
    if (reversed) target.subarray(length - end, length - start).reverse();
    yield;
  }
}

/** The error for a source that another task or thread wrote to between two passes over it. */
export function sourceChanged(operation: string): Error {
  return new IllegalStateError(`${operation}: the source array changed while it was being read; pass a copy`);
}
