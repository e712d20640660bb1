import type { Numeric, PrimitiveKind } from "../plan/kinds.js";
import { counters } from "../util/counters.js";
import { describe } from "../util/errors.js";
import type { Block } from "../wasm/workspace.js";
import { OUT, OUT_INDEX, reduceKernels } from "./kernels.js";
import type { Reducer } from "./reducer.js";

/** The range that `histogram` divides into bins of equal width. */
export interface HistogramOptions {
  /** The lower edge of the first bin. */
  readonly min: number;
  /** The upper edge of the last bin, above `min`. */
  readonly max: number;
  /** The number of bins, from 1 to 1,000,000. */
  readonly bins: number;
}

/** The result of `histogram`. Every element is counted exactly once. */
export interface Histogram {
  /** One more than there are bins, rising from `min` to `max`. */
  readonly edges: Float64Array;
  /** `counts[i]` counts `edges[i] <= x < edges[i + 1]`. The last bin also takes `max`. */
  readonly counts: Float64Array;
  /** How many elements were less than `min`. */
  readonly below: number;
  /** How many elements were greater than `max`. */
  readonly above: number;
  /** How many elements were NaN. */
  readonly nan: number;
}

const MOST_BINS = 1_000_000;
/** The kernel's tables are copied for each block, which pays only while they are small. */
const MOST_KERNEL_BINS = 2048;
const KERNELS = { int: "binInts", long: "binLongs", double: "binDoubles" } as const;

function edgesOf({ min, max, bins }: HistogramOptions): Float64Array {
  // Multiplying before dividing puts the edges of 0 to 1 at 0.3, not 0.30000000000000004.
  const shrink = Number.isFinite((max - min) * bins) ? 1 : 2 ** 22;
  const start = min / shrink;
  const width = max / shrink - start;
  const edges = new Float64Array(bins + 1);
  for (let i = 1; i < bins; i++) edges[i] = (start + (width * i) / bins) * shrink;
  edges[0] = min;
  edges[bins] = max;
  return edges;
}

function finiteOption(name: string, value: unknown): number {
  if (value === undefined) throw new RangeError(`histogram: ${name} is missing; give min, max and bins`);
  if (typeof value !== "number" && typeof value !== "bigint") {
    throw new TypeError(`histogram: ${name} must be a number, not ${describe(value)}`);
  }
  const number = Number(value);
  if (!Number.isFinite(number))
    throw new RangeError(`histogram: ${name} must be finite, not ${describe(value)}`);
  if (typeof value === "bigint" && BigInt(number) !== value) {
    throw new RangeError(
      `histogram: ${name} ${describe(value)} is not exactly a double; round it with Number()`,
    );
  }
  return number;
}

/** Checks a user's options, and copies them so that later changes have no effect. */
export function checkHistogramOptions(options: unknown): HistogramOptions {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(
      `histogram: options must be an object with min, max and bins, not ${describe(options)}`,
    );
  }
  const given = options as Record<string, unknown>;
  const min = finiteOption("min", given.min);
  const max = finiteOption("max", given.max);
  const bins = finiteOption("bins", given.bins);
  if (max <= min) throw new RangeError(`histogram: max must be above min (${min}), not ${max}`);
  if (!Number.isInteger(bins) || bins < 1 || bins > MOST_BINS) {
    throw new RangeError(`histogram: bins must be a whole number from 1 to ${MOST_BINS}, not ${bins}`);
  }
  if (edgesOf({ min, max, bins }).some((edge, i, edges) => i > 0 && edge <= edges[i - 1])) {
    throw new RangeError(
      `histogram: ${bins} bins from ${min} to ${max} are too narrow for doubles; use fewer bins or a wider range`,
    );
  }
  return { min, max, bins };
}

export class HistogramReducer implements Reducer<Histogram, Float64Array> {
  private readonly kind: PrimitiveKind;
  private readonly bins: number;
  private readonly edges: Float64Array;
  private readonly binsPerUnit: number;
  /** Below, each bin, above, NaN. */
  private readonly tallies: Float64Array;

  constructor(options: HistogramOptions, kind: PrimitiveKind) {
    this.kind = kind;
    this.bins = options.bins;
    this.edges = edgesOf(options);
    this.binsPerUnit = options.bins / (options.max - options.min);
    this.tallies = new Float64Array(options.bins + 3);
  }

  add(value: Numeric): void {
    this.tallies[this.slotOf(value)]++;
  }

  addBlock(block: Block, count: number): void {
    const { bins, tallies } = this;
    if (bins > MOST_KERNEL_BINS) {
      for (let i = 0; i < count; i++) this.add(block.values[i]);
      return;
    }
    // The kernel puts a sentinel on each side of the edges.
    const edgesAt = OUT_INDEX + 1;
    const talliesAt = edgesAt + bins + 2;
    const { f64 } = block.workspace;
    f64.set(this.edges, edgesAt);
    f64.set(tallies, talliesAt);
    reduceKernels(block)[KERNELS[this.kind]](block.pointer, count, OUT + 8, bins, 8 * talliesAt);
    tallies.set(f64.subarray(talliesAt, talliesAt + tallies.length));
    counters.reduceKernel += count;
  }

  partial(): Float64Array {
    return this.tallies.slice();
  }

  merge(partial: Float64Array): void {
    for (let i = 0; i < partial.length; i++) this.tallies[i] += partial[i];
  }

  finish(): Histogram {
    const { bins, edges, tallies } = this;
    const counts = tallies.slice(1, bins + 1);
    return { edges, counts, below: tallies[0], above: tallies[bins + 1], nan: tallies[bins + 2] };
  }

  /** Arithmetic only guesses. Comparisons decide, and they are exact between bigints and doubles too. */
  private slotOf(value: Numeric): number {
    const { bins, edges } = this;
    if (value < edges[0]) return 0;
    if (value > edges[bins]) return bins + 1;
    if (Number.isNaN(value)) return bins + 2;
    const guess = ((Number(value) - edges[0]) * this.binsPerUnit) >>> 0;
    if (guess < bins && value >= edges[guess] && value < edges[guess + 1]) return guess + 1;
    let first = 1;
    let last = bins;
    while (first < last) {
      const middle = (first + last) >> 1;
      if (value < edges[middle]) last = middle;
      else first = middle + 1;
    }
    return first;
  }
}
