import { describe } from "../util/errors.js";

/** An object with an order of its own. */
export interface Comparable<T> {
  compareTo(other: T): number;
}

/** Java's order of doubles: `-0` is below `0`, and NaN is above everything and equal to itself. */
export function compareNumbers(a: number | bigint, b: number | bigint): number {
  if (a < b) return -1;
  if (a > b) return 1;
  const byNaN = Number(Number.isNaN(a)) - Number(Number.isNaN(b));
  return byNaN || Number(Object.is(b, -0)) - Number(Object.is(a, -0));
}

const isNumeric = (value: unknown): value is number | bigint =>
  typeof value === "number" || typeof value === "bigint";

/** `instanceof` would miss a date from another realm. */
const isDate = (value: unknown): value is Date =>
  value instanceof Date || Object.prototype.toString.call(value) === "[object Date]";

/** The sign of what a comparator returned. Anything but a number would sort wrongly without a word. */
export function requireOrdering(operation: string, result: unknown): number {
  if (typeof result === "number") return result;
  if (typeof result === "bigint") return Number(result);
  throw new TypeError(
    `${operation} returned ${describe(result)}; return a negative number, zero or a positive number`,
  );
}

/**
 * Numbers and bigints by value, strings by code unit, `false` before `true`, dates by time, and
 * objects by their `compareTo`.
 */
export function compareNatural(a: unknown, b: unknown): number {
  if (typeof a === "string" && typeof b === "string") return a < b ? -1 : a === b ? 0 : 1;
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(a, b);
  if (typeof a === "boolean" && typeof b === "boolean") return Number(a) - Number(b);
  if (typeof a === "object" && typeof b === "object" && a !== null && b !== null) {
    const comparable = a as Comparable<unknown>;
    if (typeof comparable.compareTo === "function") {
      return requireOrdering("compareTo", comparable.compareTo(b));
    }
    if (isDate(a) && isDate(b)) return compareNumbers(a.getTime(), b.getTime());
  }
  throw new TypeError(
    `cannot compare ${describe(a)} with ${describe(b)}: they have no natural order; ` +
      "pass a comparator, such as Comparator.comparing(key) or Comparator.nullsFirst(order)",
  );
}
