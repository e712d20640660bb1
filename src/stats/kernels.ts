import { type Block, SCRATCH } from "../wasm/workspace.js";

/** The exports of `assembly/reduce`. Those that take `out` leave their results there. */
export interface ReduceKernels {
  sumInts(pointer: number, count: number): number;
  sumLongs(pointer: number, count: number, out: number): void;
  sumDoubles(pointer: number, count: number, out: number): number;
  intExtremes(pointer: number, count: number, out: number): void;
  longExtremes(pointer: number, count: number, out: number): void;
  doubleExtremes(pointer: number, count: number, out: number): void;
  sumIntSquares(pointer: number, count: number, out: number): void;
  sumLongSquares(pointer: number, count: number, out: number): void;
  narrowMoments(pointer: number, count: number, out: number, terms: number): number;
  squareDoubles(pointer: number, count: number, rounded: number, errors: number): number;
  binInts(pointer: number, count: number, edges: number, bins: number, tallies: number): void;
  binLongs(pointer: number, count: number, edges: number, bins: number, tallies: number): void;
  binDoubles(pointer: number, count: number, edges: number, bins: number, tallies: number): void;
}

/** The address that kernels are given as `out`. */
export const OUT = SCRATCH;
/** {@link OUT} as an index into a workspace's `f64` and `i64`. */
export const OUT_INDEX = OUT / 8;
/** The scratch memory that results leave free. */
export const AFTER_OUT = OUT + 1024;

export const reduceKernels = (block: Block): ReduceKernels => block.workspace.kernels("reduce");

/** The integer that a kernel left at {@link OUT} as `length` sums of 32-bit digits, lowest first. */
export function readDigits(block: Block, length: number): bigint {
  let total = 0n;
  for (let i = length - 1; i >= 0; i--) total = (total << 32n) + block.workspace.i64[OUT_INDEX + i];
  return total;
}
