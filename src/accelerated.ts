// The classes that start pipelines, joined to the fast engines. A bundle that uses none of them
// drops this module, and with it the WebAssembly, the parser and the worker.
import { installed } from "./engine/accelerator.js";
import { ACCELERATOR } from "./engine/fast-engines.js";
import { distinctModule } from "./generated/distinct.js";
import { mathModule } from "./generated/math.js";
import { reduceModule } from "./generated/reduce.js";
import { sortModule } from "./generated/sort.js";
import { sourceModule } from "./generated/source.js";
import { Random as PlainRandom } from "./random/random.js";
import { DoubleStream as PlainDoubleStream } from "./streams/double-stream.js";
import { IntStream as PlainIntStream } from "./streams/int-stream.js";
import { LongStream as PlainLongStream } from "./streams/long-stream.js";
import { Stream as PlainStream } from "./streams/stream.js";
import { installKernels } from "./wasm/loader.js";

function accelerated<Class>(plain: Class): Class {
  installKernels({
    distinct: distinctModule,
    math: mathModule,
    reduce: reduceModule,
    sort: sortModule,
    source: sourceModule,
  });
  installed.accelerator = ACCELERATOR;
  return plain;
}

/** A lazy, single-use sequence of 32-bit integers. */
export const IntStream: typeof PlainIntStream = /* @__PURE__ */ accelerated(PlainIntStream);
export type IntStream = PlainIntStream;

/** A lazy, single-use sequence of 64-bit integers, which callbacks see as bigints. */
export const LongStream: typeof PlainLongStream = /* @__PURE__ */ accelerated(PlainLongStream);
export type LongStream = PlainLongStream;

/** A lazy, single-use sequence of doubles. */
export const DoubleStream: typeof PlainDoubleStream = /* @__PURE__ */ accelerated(PlainDoubleStream);
export type DoubleStream = PlainDoubleStream;

/** A lazy, single-use sequence of values of any type. */
export const Stream: typeof PlainStream = /* @__PURE__ */ accelerated(PlainStream);
export type Stream<T> = PlainStream<T>;

/** Pseudorandom numbers that equal those of Java 17's `java.util.Random` bit for bit. Not for secrets. */
export const Random: typeof PlainRandom = /* @__PURE__ */ accelerated(PlainRandom);
export type Random = PlainRandom;
