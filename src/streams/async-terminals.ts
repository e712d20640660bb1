import type { Numeric } from "../plan/kinds.js";
import type { PrimitiveStream, PrimitiveTypes } from "./primitive-stream.js";

const PLAIN_TERMINALS = [
  "forEach",
  "forEachOrdered",
  "toArray",
  "count",
  "sum",
  "min",
  "max",
  "average",
  "summaryStatistics",
  "statistics",
  "quantiles",
  "median",
  "histogram",
  "anyMatch",
  "allMatch",
  "noneMatch",
  "findFirst",
  "findAny",
] as const;

type Promised<F> = F extends (...args: infer Args) => infer Result
  ? (...args: Args) => Promise<Result>
  : never;
type Operator<K extends PrimitiveTypes> = (result: K["element"], value: K["element"]) => Numeric;

/** The terminals of a primitive stream, each giving a promise. Only one of them may be called. */
export type AsyncTerminals<K extends PrimitiveTypes> = {
  [Name in keyof Pick<PrimitiveStream<K>, (typeof PLAIN_TERMINALS)[number]>]: Promised<
    PrimitiveStream<K>[Name]
  >;
} & {
  /** Folds the elements from the left, starting from the first. */
  reduce(op: Operator<K>): Promise<K["optional"]>;
  /** Folds the elements from the left, starting from `identity`. */
  reduce(identity: Numeric, op: Operator<K>): Promise<K["element"]>;
  /** Adds each element to the container that `supplier` makes. */
  collect<R>(
    supplier: () => R,
    accumulator: (container: R, value: K["element"]) => unknown,
    combiner?: (left: R, right: R) => unknown,
  ): Promise<R>;
};

/** Exposes the terminals of a stream whose `run` gives promises. Bad arguments reject too. */
export function promisedTerminals<K extends PrimitiveTypes>(stream: PrimitiveStream<K>): AsyncTerminals<K> {
  const entries = [...PLAIN_TERMINALS, "reduce" as const, "collect" as const].map((name) => [
    name,
    async (...args: unknown[]) => Reflect.apply(stream[name], stream, args),
  ]);
  return Object.fromEntries(entries);
}
