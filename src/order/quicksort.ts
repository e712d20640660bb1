import type { Numeric, NumericArray, PrimitiveKind } from "../plan/kinds.js";
import type { Work } from "../util/work.js";
import { hasRankIn, type Ranks } from "./ranks.js";

/** `TypedArray.sort` takes about two milliseconds for this many elements. */
const NATIVE_SORT_LENGTH = 32768;
/** Selection goes on partitioning down to here, since it drops half of the work each time. */
const NATIVE_SELECT_LENGTH = 48;
const STEPS_BETWEEN_PAUSES = 65536;
/** Past this depth the pivots are being defeated, and the host's O(n log n) sort takes over. */
const DEEPEST = 64;
const PIVOT_SAMPLES = 7;
const GOLDEN_RATIO = 0.6180339887498949;

/** The median of samples at irrational strides, which no period in the data can match. */
function choosePivot(values: NumericArray, start: number, end: number): Numeric {
  const samples: Numeric[] = [];
  for (let count = 0; count < PIVOT_SAMPLES; count++) {
    const sample = values[start + Math.floor((((count + 1) * GOLDEN_RATIO) % 1) * (end - start))];
    let at = count;
    for (; at > 0 && samples[at - 1] > sample; at--) samples[at] = samples[at - 1];
    samples[at] = sample;
  }
  return samples[PIVOT_SAMPLES >> 1];
}

/** A partition in progress: everything below `next` has been seen, and what passed is below `split`. */
interface Partition {
  split: number;
  next: number;
}

/** Lomuto's partition without a branch on the data, up to `end`. */
function advance(
  values: NumericArray,
  state: Partition,
  end: number,
  pivot: Numeric,
  orEqual: boolean,
): void {
  let { split } = state;
  for (let i = state.next; i < end; i++) {
    const value = values[i];
    values[i] = values[split];
    values[split] = value;
    split += +(orEqual ? value <= pivot : value < pivot);
  }
  state.split = split;
  state.next = end;
}

function* orderComparable(values: NumericArray, length: number, ranks: Ranks): Work<void> {
  const nativeLength = ranks === undefined ? NATIVE_SORT_LENGTH : NATIVE_SELECT_LENGTH;
  // `floor` is the pivot that cut a range off. Drawing it again means that it has many equals.
  const pending: { start: number; end: number; depth: number; floor?: Numeric }[] = [
    { start: 0, end: length, depth: 0 },
  ];
  for (let range = pending.pop(); range !== undefined; range = pending.pop()) {
    const { start, end, depth, floor } = range;
    if (!hasRankIn(ranks, start, end)) continue;
    if (end - start <= nativeLength || depth > DEEPEST) {
      (end - start === values.length ? values : values.subarray(start, end)).sort();
      yield;
      continue;
    }
    const pivot = choosePivot(values, start, end);
    const isFloor = pivot === floor;
    const state = { split: start, next: start };
    while (state.next < end) {
      advance(values, state, Math.min(end, state.next + STEPS_BETWEEN_PAUSES), pivot, isFloor);
      yield;
    }
    pending.push({ start: state.split, end, depth: depth + 1, floor: pivot });
    if (!isFloor) pending.push({ start, end: state.split, depth: depth + 1, floor });
  }
}

/** `<` cannot order NaN and -0, so they are taken out first and put back afterwards. */
function* orderDoubles(values: Float64Array, ranks: Ranks): Work<void> {
  const tally = { numbers: 0, negativeZeros: 0 };
  const takeOut = (start: number, end: number): void => {
    for (let i = start; i < end; i++) {
      const value = values[i];
      values[i] = Number.NaN;
      if (Object.is(value, -0)) tally.negativeZeros++;
      if (!Number.isNaN(value)) values[tally.numbers++] = value + 0;
    }
  };
  for (let start = 0; start < values.length; start += STEPS_BETWEEN_PAUSES) {
    takeOut(start, Math.min(values.length, start + STEPS_BETWEEN_PAUSES));
    yield;
  }
  yield* orderComparable(values, tally.numbers, ranks);
  for (let i = 0; tally.negativeZeros > 0; i++) {
    if (values[i] === 0) {
      values[i] = -0;
      tally.negativeZeros--;
    }
    if (i % STEPS_BETWEEN_PAUSES === 0) yield;
  }
}

/** Orders `values` in place as far as `ranks` needs, without WebAssembly. */
export function quicksort(values: NumericArray, kind: PrimitiveKind, ranks: Ranks): Work<void> {
  if (kind === "double") return orderDoubles(values as Float64Array, ranks);
  return orderComparable(values, values.length, ranks);
}
