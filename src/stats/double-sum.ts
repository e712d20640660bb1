import { counters } from "../util/counters.js";
import type { Block } from "../wasm/workspace.js";
import { OUT, OUT_INDEX, readDigits, reduceKernels } from "./kernels.js";
import { nearestDouble, UNIT_EXPONENT } from "./rounding.js";
import type { Sum } from "./sum.js";
import { WIDE_DIGITS, WideSum } from "./wide-sum.js";

export type DoubleSumPartial = [high: number, low: number, nonFinite: number, units: bigint];

/** What `sumDoubles` returns in place of a number of terms when it has left digits. */
const LEFT_DIGITS = -1;

/** What was rounded away from `sum = a + b` (Knuth's TwoSum); not finite after an overflow. */
function roundingError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** The part of a sum that two doubles cannot hold. Most sums never have one. */
class Spill {
  /** The magnitude of the finite part is below twice this. */
  bound = 0;
  /** The sum of the infinities and NaNs. */
  nonFinite = 0;
  /** What spills from a series tends to fit in a third double, which is quicker than `wide`. */
  private recent = 0;
  private readonly wide = new WideSum();

  add(value: number): void {
    const recent = this.recent + value;
    const lost = roundingError(this.recent, value, recent);
    this.bound += Math.abs(value);
    if (Number.isFinite(lost)) {
      this.recent = recent;
      if (lost !== 0) this.wide.add(lost);
    } else if (Number.isFinite(value)) this.wide.add(value);
    else this.nonFinite += value;
  }

  addUnits(units: bigint): void {
    this.wide.addUnits(units);
    this.bound = Number.POSITIVE_INFINITY;
  }

  units(): bigint {
    this.wide.add(this.recent);
    this.recent = 0;
    return this.wide.units();
  }
}

/** The correctly rounded sum of doubles. The true sum is always `high + low + spill`. */
export class DoubleSum implements Sum<number, DoubleSumPartial> {
  private high = 0;
  private low = 0;
  private spill: Spill | undefined = undefined;

  add(value: number): void {
    const high = this.high + value;
    const error = roundingError(this.high, value, high);
    const low = this.low + error;
    const lost = roundingError(this.low, error, low);
    if (lost !== 0) {
      const overflowed = !Number.isFinite(lost);
      this.spilled().add(overflowed ? value : lost);
      if (overflowed) return;
    }
    this.high = high;
    this.low = low;
  }

  addBlock(block: Block, count: number): void {
    this.addMemory(block, block.pointer, count);
    counters.reduceKernel += count;
  }

  /** Adds, and overwrites, the doubles at any address in a block's workspace. */
  addMemory(block: Block, pointer: number, count: number): void {
    const terms = reduceKernels(block).sumDoubles(pointer, count, OUT);
    if (terms === LEFT_DIGITS) this.spilled().addUnits(readDigits(block, WIDE_DIGITS));
    for (let i = 0; i < terms; i++) this.add(block.workspace.f64[OUT_INDEX + i]);
  }

  partial(): DoubleSumPartial {
    return [this.high, this.low, this.spill?.nonFinite ?? 0, this.spill?.units() ?? 0n];
  }

  merge([high, low, nonFinite, units]: DoubleSumPartial): void {
    this.add(high);
    this.add(low);
    this.add(nonFinite);
    if (units !== 0n) this.spilled().addUnits(units);
  }

  finish(): number {
    return this.spill === undefined ? this.high + this.low : this.finishWith(this.spill);
  }

  exact(): bigint {
    const spill = this.spilled();
    spill.add(this.high);
    spill.add(this.low);
    this.high = 0;
    this.low = 0;
    return spill.units();
  }

  private spilled(): Spill {
    this.spill ??= new Spill();
    return this.spill;
  }

  private finishWith(spill: Spill): number {
    if (spill.nonFinite !== 0) return spill.nonFinite;
    const { high, low } = this;
    if (spill.bound === 0) return high + low;
    // Rounding is monotonic, so a spill too small to matter either way need not be read.
    const doubt = 2 * spill.bound + 2 * Number.EPSILON * Math.abs(low);
    const atMost = high + (low + doubt);
    if (atMost === high + (low - doubt)) return atMost;

    const sum = nearestDouble(this.exact(), UNIT_EXPONENT);
    if (Number.isFinite(sum)) this.refill(spill, sum);
    return sum;
  }

  /** Takes the leading bits back from a spill that holds the whole sum, so that the next reading is quick. */
  private refill(spill: Spill, sum: number): void {
    this.high = sum;
    spill.add(-sum);
    this.low = nearestDouble(spill.units(), UNIT_EXPONENT);
    spill.add(-this.low);
    spill.bound = Math.abs(nearestDouble(spill.units(), UNIT_EXPONENT));
  }
}
