import { type OptionalDouble, OptionalLong } from "../optional/primitive-optionals.js";
import type { Plan } from "../plan/plan.js";
import { generatePlan, iteratePlan, rangeSource, slicePlan, valuesSource } from "../plan/sources.js";
import { NO_ELEMENT } from "../plan/terminals.js";
import type { LongSummaryStatistics } from "../stats/summary-statistics.js";
import type { Collection } from "./base-stream.js";
import { Builder } from "./builder.js";
import { createStream, optionalDouble } from "./create-stream.js";
import { concatPlan } from "./joining.js";
import { PrimitiveStream } from "./primitive-stream.js";

interface LongTypes {
  element: bigint;
  stream: LongStream;
  optional: OptionalLong;
  array: BigInt64Array;
  summary: LongSummaryStatistics;
}

/** A lazy, single-use sequence of 64-bit integers, which callbacks see as bigints. */
export class LongStream extends PrimitiveStream<LongTypes> {
  /** The given values, or the elements of one array. Each is a bigint that fits, or a safe integer. */
  static of(...values: (number | bigint)[]): LongStream;
  /** The elements of one array, as `from` gives them. */
  static of(values: ArrayLike<number | bigint>): LongStream;
  static of(...values: unknown[]): LongStream {
    return new LongStream(valuesSource("long", "LongStream.of", values));
  }

  /** The elements of an array, iterable or iterator, from `start` up to `end`. They are read lazily and never changed. */
  static from(source: Collection<number | bigint>, start?: number, end?: number): LongStream {
    return new LongStream(slicePlan("long", "LongStream.from", source, start, end));
  }

  /** A stream with no elements. */
  static empty(): LongStream {
    return LongStream.of();
  }

  /** A builder that takes elements one by one. */
  static builder(): Builder<number | bigint, LongStream> {
    return new Builder("long", (plan) => new LongStream(plan));
  }

  /** An endless stream of `supplier`'s results. */
  static generate(supplier: () => number | bigint): LongStream {
    return new LongStream(generatePlan("long", supplier));
  }

  /** The endless stream `seed`, `next(seed)`, `next(next(seed))`, … */
  static iterate(seed: number | bigint, next: (value: bigint) => number | bigint): LongStream;
  /** The elements of `for (let x = seed; hasNext(x); x = next(x))`. */
  static iterate(
    seed: number | bigint,
    hasNext: (value: bigint) => unknown,
    next: (value: bigint) => number | bigint,
  ): LongStream;
  static iterate(seed: unknown, ...callbacks: unknown[]): LongStream {
    return new LongStream(iteratePlan("long", seed, callbacks));
  }

  /** The elements of each stream in turn. Closing the result closes them all. */
  static concat(...streams: LongStream[]): LongStream {
    return new LongStream(concatPlan("long", streams)).adopt(streams);
  }

  /** From `start` up to but not including `end`, by `step`, which may be negative but not 0. */
  static range(start: number | bigint, end: number | bigint, step?: number | bigint): LongStream {
    return new LongStream(rangeSource("long", "LongStream.range", start, end, step, false));
  }

  /** From `start` up to and including `end`, by `step`, which may be negative but not 0. */
  static rangeClosed(start: number | bigint, end: number | bigint, step?: number | bigint): LongStream {
    return new LongStream(rangeSource("long", "LongStream.rangeClosed", start, end, step, true));
  }

  /** @internal */
  derive<S>(plan: Plan): S {
    return createStream(plan, this.controls);
  }

  /** @internal */
  optional(value: unknown): OptionalLong {
    return value === NO_ELEMENT ? OptionalLong.empty() : OptionalLong.of(value as bigint);
  }

  /** @internal */
  optionalDouble(value: number | undefined): OptionalDouble {
    return optionalDouble(value);
  }
}
