import type { Numeric, PrimitiveKind } from "../plan/kinds.js";
import { counters } from "../util/counters.js";
import type { Block } from "../wasm/workspace.js";
import { DoubleSum, type DoubleSumPartial } from "./double-sum.js";
import { IntSum } from "./integer-sums.js";
import { AFTER_OUT, OUT, OUT_INDEX, readDigits, reduceKernels } from "./kernels.js";
import { UNIT_EXPONENT } from "./rounding.js";
import type { Summary } from "./summary.js";

/** The exact sum of the squares of the finite elements. */
export interface Squares {
  add(value: Numeric): void;
  /** Adds the block to `summary` too, since one pass can serve both. It may overwrite the block. */
  addBlock(block: Block, count: number, summary: Summary): void;
  partial(): unknown;
  merge(partial: unknown): void;
  /** In the square of the unit of `Sum.exact`. */
  exact(): bigint;
}

class LongSquares implements Squares {
  protected total = 0n;

  add(value: Numeric): void {
    this.total += (value as bigint) * (value as bigint);
  }

  addBlock(block: Block, count: number, summary: Summary): void {
    reduceKernels(block).sumLongSquares(block.pointer, count, OUT);
    this.total += readDigits(block, 4);
    summary.addBlock(block, count);
  }

  partial(): bigint {
    return this.exact();
  }

  merge(partial: bigint): void {
    this.total += partial;
  }

  exact(): bigint {
    return this.total;
  }
}

/** A single int is multiplied by its two 16-bit halves, so that no element needs a bigint. */
class IntSquares extends LongSquares {
  private readonly byUpperHalf = new IntSum();
  private readonly byLowerHalf = new IntSum();

  override add(value: number): void {
    this.byUpperHalf.add(value * (value >> 16));
    this.byLowerHalf.add(value * (value & 0xffff));
  }

  override addBlock(block: Block, count: number, summary: Summary): void {
    reduceKernels(block).sumIntSquares(block.pointer, count, OUT);
    this.total += readDigits(block, 2);
    summary.addBlock(block, count);
  }

  override exact(): bigint {
    return this.total + (this.byUpperHalf.exact() << 16n) + this.byLowerHalf.exact();
  }
}

/** Between these magnitudes neither a square nor its rounding error leaves the range of doubles. */
const SMALLEST_UNSCALED = 1e-120;
const LARGEST_UNSCALED = 1e120;
const SCALE_BITS = 700n;
/** 2^700, which brings any other double between them. */
const SCALE = 5.260135901548374e210;
/** 2^27 + 1, which splits a double into halves whose products are exact (Veltkamp). */
const SPLITTER = 134217729;
/** Elements squared in one call: they, their squares and the errors fit in the L1 cache. */
const CHUNK_LENGTH = 1024;
const ROUNDED = AFTER_OUT;
const ERRORS = ROUNDED + 8 * CHUNK_LENGTH + 128;

/** Adds a square as its rounded value and the rounding error (Dekker's exact product). */
function addSquare(sum: DoubleSum, value: number): void {
  const spread = SPLITTER * value;
  const upper = spread - (spread - value);
  const lower = value - upper;
  const square = value * value;
  sum.add(square);
  sum.add(upper * upper - square + 2 * upper * lower + lower * lower);
}

class DoubleSquares implements Squares {
  private readonly small = new DoubleSum();
  private readonly unscaled = new DoubleSum();
  private readonly large = new DoubleSum();

  add(value: number): void {
    const magnitude = Math.abs(value);
    if (magnitude < SMALLEST_UNSCALED) addSquare(this.small, value * SCALE);
    else if (magnitude <= LARGEST_UNSCALED) addSquare(this.unscaled, value);
    else addSquare(this.large, value / SCALE);
  }

  addBlock(block: Block, count: number, summary: Summary): void {
    const terms = reduceKernels(block).narrowMoments(block.pointer, count, OUT, AFTER_OUT);
    if (terms === 0) {
      this.addWideBlock(block, count);
      summary.addBlock(block, count);
      return;
    }
    const { f64 } = block.workspace;
    summary.count += count;
    summary.extremes.include(f64[OUT_INDEX], f64[OUT_INDEX + 1]);
    for (let i = 2; i < 5; i++) summary.sum.add(f64[OUT_INDEX + i]);
    this.unscaled.addMemory(block, AFTER_OUT, terms);
    counters.reduceKernel += count;
  }

  private addWideBlock(block: Block, count: number): void {
    for (let start = 0; start < count; start += CHUNK_LENGTH) {
      const length = Math.min(CHUNK_LENGTH, count - start);
      if (reduceKernels(block).squareDoubles(block.pointer + 8 * start, length, ROUNDED, ERRORS)) {
        this.unscaled.addMemory(block, ROUNDED, length);
        this.unscaled.addMemory(block, ERRORS, length);
      } else {
        for (let i = start; i < start + length; i++) this.add(block.values[i] as number);
      }
    }
  }

  partial(): DoubleSumPartial[] {
    return [this.small.partial(), this.unscaled.partial(), this.large.partial()];
  }

  merge([small, unscaled, large]: DoubleSumPartial[]): void {
    this.small.merge(small);
    this.unscaled.merge(unscaled);
    this.large.merge(large);
  }

  exact(): bigint {
    const toSquareUnits = BigInt(-UNIT_EXPONENT);
    return (
      (this.small.exact() << (toSquareUnits - 2n * SCALE_BITS)) +
      (this.unscaled.exact() << toSquareUnits) +
      (this.large.exact() << (toSquareUnits + 2n * SCALE_BITS))
    );
  }
}

export function createSquares(kind: PrimitiveKind): Squares {
  if (kind === "int") return new IntSquares();
  return kind === "double" ? new DoubleSquares() : new LongSquares();
}
