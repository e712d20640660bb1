import { requireFunction } from "../util/errors.js";
import { requireOrdering } from "./natural-order.js";

/** Java's helpers on `Function` and `BinaryOperator`. */
export const Functions = {
  /** A function that returns its argument. */
  identity<T>(): (value: T) => T {
    return (value) => value;
  },

  /** The function `x => outer(inner(x))`: Java's `outer.compose(inner)`. */
  compose<T, U, R>(outer: (value: U) => R, inner: (value: T) => U): (value: T) => R {
    requireFunction("compose", "outer", outer);
    requireFunction("compose", "inner", inner);
    return (value) => outer(inner(value));
  },

  /** The function `x => second(first(x))`: Java's `first.andThen(second)`. `first` may take several arguments. */
  andThen<Arguments extends unknown[], U, R>(
    first: (...values: Arguments) => U,
    second: (value: U) => R,
  ): (...values: Arguments) => R {
    requireFunction("andThen", "first", first);
    requireFunction("andThen", "second", second);
    return (...values) => second(first(...values));
  },

  /** An operator that returns the lesser of two values, and the first on a tie. */
  minBy<T>(comparator: (a: T, b: T) => number): (a: T, b: T) => T {
    requireFunction("minBy", "comparator", comparator);
    return (a, b) => (requireOrdering("minBy: comparator", comparator(a, b)) > 0 ? b : a);
  },

  /** An operator that returns the greater of two values, and the first on a tie. */
  maxBy<T>(comparator: (a: T, b: T) => number): (a: T, b: T) => T {
    requireFunction("maxBy", "comparator", comparator);
    return (a, b) => (requireOrdering("maxBy: comparator", comparator(a, b)) < 0 ? b : a);
  },
} as const;
