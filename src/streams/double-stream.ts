import { OptionalDouble } from "../optional/primitive-optionals.js";
import type { Plan } from "../plan/plan.js";
import { generatePlan, iteratePlan, linspaceSource, slicePlan, valuesSource } from "../plan/sources.js";
import { NO_ELEMENT } from "../plan/terminals.js";
import type { DoubleSummaryStatistics } from "../stats/summary-statistics.js";
import type { Collection } from "./base-stream.js";
import { Builder } from "./builder.js";
import { createStream, optionalDouble } from "./create-stream.js";
import { concatPlan } from "./joining.js";
import { PrimitiveStream } from "./primitive-stream.js";

interface DoubleTypes {
  element: number;
  stream: DoubleStream;
  optional: OptionalDouble;
  array: Float64Array;
  summary: DoubleSummaryStatistics;
}

/** A lazy, single-use sequence of doubles. */
export class DoubleStream extends PrimitiveStream<DoubleTypes> {
  /** The given values, or the elements of one array. One that is not a number is a `TypeError`. */
  static of(...values: (number | bigint)[]): DoubleStream;
  /** The elements of one array, as `from` gives them. */
  static of(values: ArrayLike<number | bigint>): DoubleStream;
  static of(...values: unknown[]): DoubleStream {
    return new DoubleStream(valuesSource("double", "DoubleStream.of", values));
  }

  /** The elements of an array, iterable or iterator, from `start` up to `end`. They are read lazily and never changed. */
  static from(source: Collection<number | bigint>, start?: number, end?: number): DoubleStream {
    return new DoubleStream(slicePlan("double", "DoubleStream.from", source, start, end));
  }

  /** A stream with no elements. */
  static empty(): DoubleStream {
    return DoubleStream.of();
  }

  /** A builder that takes elements one by one. */
  static builder(): Builder<number | bigint, DoubleStream> {
    return new Builder("double", (plan) => new DoubleStream(plan));
  }

  /** An endless stream of `supplier`'s results. */
  static generate(supplier: () => number | bigint): DoubleStream {
    return new DoubleStream(generatePlan("double", supplier));
  }

  /** The endless stream `seed`, `next(seed)`, `next(next(seed))`, … */
  static iterate(seed: number | bigint, next: (value: number) => number | bigint): DoubleStream;
  /** The elements of `for (let x = seed; hasNext(x); x = next(x))`. */
  static iterate(
    seed: number | bigint,
    hasNext: (value: number) => unknown,
    next: (value: number) => number | bigint,
  ): DoubleStream;
  static iterate(seed: unknown, ...callbacks: unknown[]): DoubleStream {
    return new DoubleStream(iteratePlan("double", seed, callbacks));
  }

  /** The elements of each stream in turn. Closing the result closes them all. */
  static concat(...streams: DoubleStream[]): DoubleStream {
    return new DoubleStream(concatPlan("double", streams)).adopt(streams);
  }

  /** `count` evenly spaced points. The first is exactly `start` and the last exactly `stop`. */
  static linspace(start: number, stop: number, count: number): DoubleStream {
    return new DoubleStream(linspaceSource("DoubleStream.linspace", start, stop, count));
  }

  /** @internal */
  derive<S>(plan: Plan): S {
    return createStream(plan, this.controls);
  }

  /** @internal */
  optional(value: unknown): OptionalDouble {
    return value === NO_ELEMENT ? OptionalDouble.empty() : OptionalDouble.of(value as number);
  }

  /** @internal */
  optionalDouble(value: number | undefined): OptionalDouble {
    return optionalDouble(value);
  }
}
