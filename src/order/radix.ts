import type { NumericArray } from "../plan/kinds.js";
import type { Work } from "../util/work.js";
import { LEAF_LENGTH, MOST_BUCKETS, type Sorter } from "../wasm/sorter.js";
import { hasRankIn, type Ranks } from "./ranks.js";

/** Buckets of this size are sorted fastest. Longer arrays get larger ones, and a second round. */
const BUCKET_LENGTH = 16384;

/**
 * Joins neighbouring cells into buckets of even size, however skewed the data, and returns where
 * each bucket begins. A bucket over the size has one occupied cell, so every round makes progress.
 */
function planBuckets(counts: Uint32Array, length: number, bucketOfCell: Uint16Array): number[] {
  // Any two neighbours exceed this size together, which bounds their number.
  const size = Math.max(BUCKET_LENGTH, (4 * length) / MOST_BUCKETS);
  const starts = [0];
  let position = 0;
  for (let cell = 0; cell < counts.length; cell++) {
    const filled = position - starts[starts.length - 1];
    if (filled > 0 && counts[cell] > 0 && filled + counts[cell] > size) starts.push(position);
    bucketOfCell[cell] = starts.length - 1;
    position += counts[cell];
  }
  return starts;
}

/** Gives the NaNs at the end of an ascending array the bits that sorting would have given them. */
function* unifyNaNs(sorter: Sorter, values: NumericArray): Work<void> {
  for (let end = values.length; Number.isNaN(values[end - 1]); end -= LEAF_LENGTH) {
    sorter.sortLeaf(values.subarray(Math.max(0, end - LEAF_LENGTH), end));
    yield;
  }
}

/** Orders `values` in place as far as `ranks` needs. The sorter must be able to store them all. */
export function* radixSort(sorter: Sorter, values: NumericArray, ranks: Ranks): Work<void> {
  if (values.length <= LEAF_LENGTH) return sorter.sortLeaf(values);
  const pending = [{ offset: 0, part: values }];
  for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
    const { offset, part } = next;
    if (yield* sorter.survey(part)) {
      yield* unifyNaNs(sorter, part);
      continue;
    }
    const starts = planBuckets(yield* sorter.countCells(part), part.length, sorter.cellTable);
    yield* sorter.distribute(part, starts);
    for (const [bucket, start] of starts.entries()) {
      const end = starts[bucket + 1] ?? part.length;
      if (hasRankIn(ranks, offset + start, offset + end)) {
        if (end - start <= LEAF_LENGTH) sorter.sortStored(start, end - start);
        else pending.push({ offset: offset + start, part: part.subarray(start, end) });
      }
      for (let from = start; from < end; from += LEAF_LENGTH) {
        sorter.unload(from, part.subarray(from, Math.min(end, from + LEAF_LENGTH)));
        yield;
      }
    }
  }
}
