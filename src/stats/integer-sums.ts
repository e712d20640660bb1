import { counters } from "../util/counters.js";
import type { Block } from "../wasm/workspace.js";
import { OUT, readDigits, reduceKernels } from "./kernels.js";
import type { Sum } from "./sum.js";

/** Two whole numbers no larger than this add exactly. */
const CARRY_ABOVE = 2 ** 52;

/** The sum of ints, in a double for as long as that is exact. */
export class IntSum implements Sum<number, bigint> {
  private recent = 0;
  private carried: bigint | undefined = undefined;

  /** Takes any whole number up to 2^52 in magnitude. */
  add(value: number): void {
    this.recent += value;
    if (Math.abs(this.recent) > CARRY_ABOVE) this.merge(0n);
  }

  addBlock(block: Block, count: number): void {
    this.add(reduceKernels(block).sumInts(block.pointer, count));
    counters.reduceKernel += count;
  }

  partial(): bigint {
    return this.exact();
  }

  merge(partial: bigint): void {
    this.carried = this.exact() + partial;
    this.recent = 0;
  }

  finish(): number {
    return this.carried === undefined ? this.recent : Number(this.exact());
  }

  exact(): bigint {
    return (this.carried ?? 0n) + BigInt(this.recent);
  }
}

export class LongSum implements Sum<bigint, bigint> {
  private total = 0n;

  add(value: bigint): void {
    this.total += value;
  }

  addBlock(block: Block, count: number): void {
    reduceKernels(block).sumLongs(block.pointer, count, OUT);
    this.total += readDigits(block, 2);
    counters.reduceKernel += count;
  }

  partial(): bigint {
    return this.total;
  }

  merge(partial: bigint): void {
    this.total += partial;
  }

  finish(): bigint {
    return this.total;
  }

  exact(): bigint {
    return this.total;
  }
}
