export { DoubleStream, IntStream, LongStream, Random, Stream } from "./accelerated.js";
export { type Characteristic, Collector } from "./collect/collector.js";
export { Collectors } from "./collect/collectors.js";
export { type Downstream, Gatherer } from "./collect/gatherer.js";
export { Gatherers } from "./collect/gatherers.js";
export { StringJoiner } from "./collect/string-joiner.js";
export type { AsyncOptions, Progress } from "./engine/async.js";
export type { Explanation, StageExplanation } from "./engine/explanation.js";
export { Comparator } from "./objects/comparator.js";
export { Functions } from "./objects/functions.js";
export { Predicates } from "./objects/predicates.js";
export { Optional } from "./optional/optional.js";
export { OptionalDouble, OptionalInt, OptionalLong } from "./optional/primitive-optionals.js";
export type { Execution, Executor, PartialResult, Partition } from "./parallel/executor.js";
export { bind } from "./plan/bind.js";
export type { Histogram, HistogramOptions } from "./stats/histogram.js";
export type { Statistics } from "./stats/statistics.js";
export {
  DoubleSummaryStatistics,
  IntSummaryStatistics,
  LongSummaryStatistics,
} from "./stats/summary-statistics.js";
export { IllegalStateError, NoSuchElementError } from "./util/errors.js";
export { type Configuration, configure, type Engine } from "./util/settings.js";
