import { describe, requireFunction } from "../util/errors.js";

/** A hint about a collector. No hint changes a result, because collectors run on the calling thread. */
export type Characteristic = "CONCURRENT" | "UNORDERED" | "IDENTITY_FINISH";

/** Written as methods, whose parameters TypeScript compares loosely, so that `unknown` can stand for any `A`. */
interface Steps<T, A, R> {
  accumulate(container: A, element: T): void;
  combine(left: A, right: A): A;
  finish(container: A): R;
}

/**
 * A recipe that folds elements of type `T` into a mutable container `A`, and turns that into a result `R`.
 * Java's `Collector<T, ?, R>` is `Collector<T, unknown, R>`.
 */
export interface Collector<T, A, R> {
  /** The function that makes an empty container. */
  readonly supplier: () => () => A;
  /** The function that adds an element to a container. */
  readonly accumulator: () => Steps<T, A, R>["accumulate"] & ((container: never, element: T) => void);
  /** The function that joins two containers, the second holding the later elements. */
  readonly combiner: () => Steps<T, A, R>["combine"];
  /** The function that turns a container into the result. */
  readonly finisher: () => Steps<T, A, R>["finish"];
  /** The hints that hold for this collector. */
  readonly characteristics: () => ReadonlySet<Characteristic>;
}

/**
 * A collector from `Collectors`. Wherever you name a type, use `Collector<T, unknown, R>`.
 *
 * Its call signature can never be called. It makes TypeScript put off a nested call until the
 * lambdas before it have their types, so that `mapping((p) => p.name, toList())` infers `string[]`.
 * That works only for a type literal, not for an interface or an intersection.
 */
export type StandardCollector<T, R> = {
  (this: never, notCallable: never): never;
  /** The function that makes an empty container. */
  readonly supplier: Collector<T, unknown, R>["supplier"];
  /** The function that adds an element to a container. */
  readonly accumulator: Collector<T, unknown, R>["accumulator"];
  /** The function that joins two containers, the second holding the later elements. */
  readonly combiner: Collector<T, unknown, R>["combiner"];
  /** The function that turns a container into the result. */
  readonly finisher: Collector<T, unknown, R>["finisher"];
  /** The hints that hold for this collector. */
  readonly characteristics: Collector<T, unknown, R>["characteristics"];
};

const METHODS = ["supplier", "accumulator", "combiner", "finisher", "characteristics"] as const;

export function requireCollector(operation: string, argument: string, value: unknown): void {
  if (METHODS.every((method) => typeof (value as Record<string, unknown>)?.[method] === "function")) return;
  const remedy = typeof value === "function" ? "call it, as in Collectors.toList()" : "see Collectors";
  throw new TypeError(`${operation}: ${argument} must be a Collector, not ${describe(value)}; ${remedy}`);
}

/** A collector from parts that need no checking. Without a finisher, the container is the result. */
export function createCollector<T, A, R = A>(
  supplier: () => A,
  accumulator: (container: A, element: T) => void,
  combiner: (left: A, right: A) => A,
  finisher?: (container: A) => R,
  hints: Iterable<Characteristic> = [],
): StandardCollector<T, R> {
  const collector: Collector<T, A, R> = {
    supplier: () => supplier,
    accumulator: () => accumulator,
    combiner: () => combiner,
    finisher: () => finisher ?? ((container) => container as unknown as R),
    characteristics: () => new Set(finisher === undefined ? [...hints, "IDENTITY_FINISH"] : hints),
  };
  return collector as Collector<T, unknown, R> as StandardCollector<T, R>;
}

/**
 * A collector whose container is its result.
 *
 * @example Collector.of(() => [], (list, x) => list.push(x), (a, b) => a.concat(b));
 */
function of<T, R>(
  supplier: () => R,
  accumulator: (container: R, element: T) => void,
  combiner: (left: R, right: R) => R,
  ...characteristics: Characteristic[]
): Collector<T, R, R>;
/** A collector whose result is what `finisher` makes of its container. */
function of<T, A, R>(
  supplier: () => A,
  accumulator: (container: A, element: T) => void,
  combiner: (left: A, right: A) => A,
  finisher: (container: A) => R,
  ...characteristics: Characteristic[]
): Collector<T, A, R>;
function of<T, A, R>(
  supplier: () => A,
  accumulator: (container: A, element: T) => void,
  combiner: (left: A, right: A) => A,
  ...rest: unknown[]
): Collector<T, unknown, R> {
  requireFunction("Collector.of", "supplier", supplier);
  requireFunction("Collector.of", "accumulator", accumulator);
  requireFunction("Collector.of", "combiner", combiner);
  const finisher = typeof rest[0] === "function" ? (rest.shift() as (container: A) => R) : undefined;
  for (const hint of rest) {
    if (typeof hint === "string" && Object.hasOwn(Collector.Characteristics, hint)) continue;
    throw new TypeError(
      `Collector.of: ${describe(hint)} is neither a finisher nor one of Collector.Characteristics`,
    );
  }
  return createCollector(supplier, accumulator, combiner, finisher, rest as Characteristic[]);
}

/** Makes collectors of your own. The ready-made ones are in `Collectors`. */
export const Collector = {
  /** A collector from a supplier, an accumulator, a combiner and, if wanted, a finisher. */
  of,
  /** The hints that a collector can carry. */
  Characteristics: { CONCURRENT: "CONCURRENT", UNORDERED: "UNORDERED", IDENTITY_FINISH: "IDENTITY_FINISH" },
} as const;
