import { type OptionalDouble, OptionalInt } from "../optional/primitive-optionals.js";
import type { Plan } from "../plan/plan.js";
import { generatePlan, iteratePlan, rangeSource, slicePlan, valuesSource } from "../plan/sources.js";
import { NO_ELEMENT } from "../plan/terminals.js";
import type { IntSummaryStatistics } from "../stats/summary-statistics.js";
import { textChars, textCodePoints } from "../text/text.js";
import type { Collection } from "./base-stream.js";
import { Builder } from "./builder.js";
import { createStream, optionalDouble } from "./create-stream.js";
import { concatPlan } from "./joining.js";
import type { LongStream } from "./long-stream.js";
import { PrimitiveStream } from "./primitive-stream.js";

interface IntTypes {
  element: number;
  stream: IntStream;
  optional: OptionalInt;
  array: Int32Array;
  summary: IntSummaryStatistics;
}

/** A lazy, single-use sequence of 32-bit integers. */
export class IntStream extends PrimitiveStream<IntTypes> {
  /** The given values, or the elements of one array. One that is not a 32-bit integer is a `RangeError`. */
  static of(...values: (number | bigint)[]): IntStream;
  /** The elements of one array, as `from` gives them. */
  static of(values: ArrayLike<number | bigint>): IntStream;
  static of(...values: unknown[]): IntStream {
    return new IntStream(valuesSource("int", "IntStream.of", values));
  }

  /** The elements of an array, iterable or iterator, from `start` up to `end`. They are read lazily and never changed. */
  static from(source: Collection<number | bigint>, start?: number, end?: number): IntStream {
    return new IntStream(slicePlan("int", "IntStream.from", source, start, end));
  }

  /** A stream with no elements. */
  static empty(): IntStream {
    return IntStream.of();
  }

  /** A builder that takes elements one by one. */
  static builder(): Builder<number | bigint, IntStream> {
    return new Builder("int", (plan) => new IntStream(plan));
  }

  /** An endless stream of `supplier`'s results. */
  static generate(supplier: () => number | bigint): IntStream {
    return new IntStream(generatePlan("int", supplier));
  }

  /** The endless stream `seed`, `next(seed)`, `next(next(seed))`, … */
  static iterate(seed: number | bigint, next: (value: number) => number | bigint): IntStream;
  /** The elements of `for (let x = seed; hasNext(x); x = next(x))`. */
  static iterate(
    seed: number | bigint,
    hasNext: (value: number) => unknown,
    next: (value: number) => number | bigint,
  ): IntStream;
  static iterate(seed: unknown, ...callbacks: unknown[]): IntStream {
    return new IntStream(iteratePlan("int", seed, callbacks));
  }

  /** The elements of each stream in turn. Closing the result closes them all. */
  static concat(...streams: IntStream[]): IntStream {
    return new IntStream(concatPlan("int", streams)).adopt(streams);
  }

  /** From `start` up to but not including `end`, by `step`, which may be negative but not 0. */
  static range(start: number | bigint, end: number | bigint, step?: number | bigint): IntStream {
    return new IntStream(rangeSource("int", "IntStream.range", start, end, step, false));
  }

  /** From `start` up to and including `end`, by `step`, which may be negative but not 0. */
  static rangeClosed(start: number | bigint, end: number | bigint, step?: number | bigint): IntStream {
    return new IntStream(rangeSource("int", "IntStream.rangeClosed", start, end, step, true));
  }

  /** The UTF-16 code units of `text`. */
  static chars(text: string): IntStream {
    return IntStream.from(textChars(text));
  }

  /** The Unicode code points of `text`. */
  static codePoints(text: string): IntStream {
    return IntStream.from(textCodePoints(text));
  }

  /** The same elements as 64-bit integers. */
  asLongStream(): LongStream {
    return this.derive(this.plainStage("convert", "asLongStream", "long"));
  }

  /** @internal */
  derive<S>(plan: Plan): S {
    return createStream(plan, this.controls);
  }

  /** @internal */
  optional(value: unknown): OptionalInt {
    return value === NO_ELEMENT ? OptionalInt.empty() : OptionalInt.of(value as number);
  }

  /** @internal */
  optionalDouble(value: number | undefined): OptionalDouble {
    return optionalDouble(value);
  }
}
