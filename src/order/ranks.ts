/** Ascending positions in the sorted order whose elements are wanted. Undefined stands for all. */
export type Ranks = Float64Array | undefined;

/** Whether a rank is at least `start` and below `end`. */
export function hasRankIn(ranks: Ranks, start: number, end: number): boolean {
  if (ranks === undefined) return true;
  const index = firstAtLeast(ranks, start);
  return index < ranks.length && ranks[index] < end;
}

/** The index of the first rank that is at least `position`, or the number of ranks. */
export function firstAtLeast(ranks: Float64Array, position: number): number {
  let low = 0;
  let high = ranks.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (ranks[middle] < position) low = middle + 1;
    else high = middle;
  }
  return low;
}
