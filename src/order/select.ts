import { ARRAY_TYPES, type Numeric, type NumericArray, type PrimitiveKind } from "../plan/kinds.js";
import { counters } from "../util/counters.js";
import type { Work } from "../util/work.js";
import { Sorter } from "../wasm/sorter.js";
import { copy, sourceChanged } from "./copy.js";
import { prefersKernel } from "./policy.js";
import { firstAtLeast } from "./ranks.js";
import { order } from "./sort.js";

/** Below this, counting cells costs more than it saves. */
const NARROWING_LENGTH = 2048;

/** A copy of some of the elements, and the ranks that the wanted ones have among them. */
interface Candidates {
  readonly values: NumericArray;
  readonly ranks: Float64Array;
}

/** Marks the cells that hold a rank, and counts their elements. */
function markCells(counts: Uint32Array, ranks: Float64Array, marks: Uint16Array): [number, Float64Array] {
  const newRanks = new Float64Array(ranks.length);
  let end = 0;
  let dropped = 0;
  for (let cell = 0, next = 0; cell < counts.length; cell++) {
    end += counts[cell];
    const first = next;
    for (; next < ranks.length && ranks[next] < end; next++) newRanks[next] = ranks[next] - dropped;
    marks[cell] = next > first ? 1 : 0;
    if (next === first) dropped += counts[cell];
  }
  return [end - dropped, newRanks];
}

function* gather(
  sorter: Sorter,
  values: NumericArray,
  kind: PrimitiveKind,
  ranks: Float64Array,
): Work<Candidates> {
  const [count, newRanks] = markCells(yield* sorter.countCells(values), ranks, sorter.cellTable);
  const kept = new ARRAY_TYPES[kind](count);
  if ((yield* sorter.keepMarked(values, kept)) !== count || sorter.hasStrayed())
    throw sourceChanged("quantiles");
  return { values: kept, ranks: newRanks };
}

function pick(sorted: NumericArray, kind: PrimitiveKind, ranks: Float64Array): Candidates {
  const values = new ARRAY_TYPES[kind](ranks.length);
  for (let i = 0; i < ranks.length; i++) values[i] = sorted[ranks[i]];
  return { values, ranks: ranks.map((_, i) => i) };
}

/** Drops the elements that are far from every rank, without copying the rest of the array. */
function* narrow(values: NumericArray, kind: PrimitiveKind, ranks: Float64Array): Work<Candidates> {
  const { length } = values;
  const isWorthwhile = length >= NARROWING_LENGTH && prefersKernel(length, NARROWING_LENGTH);
  const sorter = isWorthwhile ? Sorter.acquire(kind) : undefined;
  if (sorter === undefined) {
    const all = new ARRAY_TYPES[kind](length);
    yield* copy(values, all);
    return { values: all, ranks };
  }
  try {
    const isSorted = (yield* sorter.survey(values)) > 0;
    const candidates = isSorted ? pick(values, kind, ranks) : yield* gather(sorter, values, kind, ranks);
    if (values.length !== length) throw sourceChanged("quantiles");
    counters.selectKernel += length - candidates.values.length;
    return candidates;
  } finally {
    sorter.release();
  }
}

/** Finds the elements that would stand at the ascending `ranks` if `values` were sorted. */
export function* select(
  values: NumericArray,
  kind: PrimitiveKind,
  ranks: Float64Array,
): Work<(rank: number) => Numeric> {
  const candidates = yield* narrow(values, kind, ranks);
  yield* order(candidates.values, candidates.values, kind, candidates.ranks);
  return (rank) => candidates.values[candidates.ranks[firstAtLeast(ranks, rank)]];
}
