import { enterDouble, enterInt, enterLong } from "../plan/values.js";
import { requireFunction } from "../util/errors.js";
import { compareIgnoringCase } from "./case-insensitive.js";
import { type Comparable, compareNatural, compareNumbers, requireOrdering } from "./natural-order.js";

type Compare<T> = (a: T, b: T) => number;
type NumericKey<T> = (value: T) => number | bigint;
/** The types that have a natural order. */
type Ordered = number | bigint | string | boolean | Date | Comparable<never>;

/** A plain comparison function, which `Array.prototype.sort` accepts too, with Java's methods on it. */
export interface Comparator<T> {
  (a: T, b: T): number;
  /** The same as calling the comparator. */
  compare(a: T, b: T): number;
  /** The opposite order. Ties stay ties, so a sort keeps them in encounter order. */
  reversed(): Comparator<T>;
  /** Breaks ties with another comparator, which must declare two parameters. */
  thenComparing(other: Compare<T>): Comparator<T>;
  /** Breaks ties by the natural order of a key. `key` must declare one parameter. */
  thenComparing(key: (value: T) => Ordered): Comparator<T>;
  /** Breaks ties by a key, in the order of `keyComparator`. */
  thenComparing<K>(key: (value: T) => K, keyComparator: Compare<K>): Comparator<T>;
  /** Breaks ties by a 32-bit integer key. */
  thenComparingInt(key: NumericKey<T>): Comparator<T>;
  /** Breaks ties by a 64-bit integer key. */
  thenComparingLong(key: NumericKey<T>): Comparator<T>;
  /** Breaks ties by a numeric key. */
  thenComparingDouble(key: NumericKey<T>): Comparator<T>;
}

function checked<T>(operation: string, comparator: Compare<T>): Compare<T> {
  requireFunction(operation, "comparator", comparator);
  const name = `${operation}: comparator`;
  return (a, b) => requireOrdering(name, comparator(a, b));
}

function byKey<T, K>(operation: string, key: (value: T) => K, keyComparator?: Compare<K>): Compare<T> {
  requireFunction(operation, "key", key);
  const compare = keyComparator === undefined ? compareNatural : checked(operation, keyComparator);
  return (a, b) => compare(key(a), key(b));
}

function byNumber<T>(
  operation: string,
  key: NumericKey<T>,
  enter: (value: unknown, operation: string) => number | bigint,
): Compare<T> {
  requireFunction(operation, "key", key);
  return (a, b) => compareNumbers(enter(key(a), operation), enter(key(b), operation));
}

/** Java tells a key from a comparator by type. Here the number of declared parameters tells. */
function tieBreaker<T>(given: (...values: T[]) => unknown, keyComparator?: Compare<unknown>): Compare<T> {
  requireFunction("thenComparing", "the key or comparator", given);
  if (keyComparator !== undefined || given.length === 1) return byKey("thenComparing", given, keyComparator);
  if (given.length === 2) return checked("thenComparing", given as Compare<T>);
  throw new TypeError(
    `thenComparing: the function declares ${given.length} parameters; declare one for a key or two for a comparator`,
  );
}

/** Puts the methods on `compare`, which must be a function that no one else holds. */
function decorate<T>(compare: Compare<T>): Comparator<T> {
  const then = (next: Compare<T>) => decorate<T>((a, b) => compare(a, b) || next(a, b));
  return Object.assign(compare, {
    compare,
    reversed: () => decorate<T>((a, b) => compare(b, a)),
    thenComparing: (given: (...values: T[]) => unknown, keyComparator?: Compare<unknown>) =>
      then(tieBreaker(given, keyComparator)),
    thenComparingInt: (key: NumericKey<T>) => then(byNumber("thenComparingInt", key, enterInt)),
    thenComparingLong: (key: NumericKey<T>) => then(byNumber("thenComparingLong", key, enterLong)),
    thenComparingDouble: (key: NumericKey<T>) => then(byNumber("thenComparingDouble", key, enterDouble)),
  }) as Comparator<T>;
}

function withNulls<T>(operation: string, nullSign: number, comparator: Compare<T> | null) {
  const compare = comparator === null ? () => 0 : checked(operation, comparator);
  return decorate<T | null | undefined>((a, b) => {
    if (a === null || a === undefined) return b === null || b === undefined ? 0 : nullSign;
    return b === null || b === undefined ? -nullSign : compare(a, b);
  });
}

/**
 * Orders by the natural order of a key.
 *
 * @example Stream.from(staff).sorted(Comparator.comparing((p) => p.age));
 */
function comparing<T>(key: (value: T) => Ordered): Comparator<T>;
/** Orders by a key, in the order of `keyComparator`. */
function comparing<T, K>(key: (value: T) => K, keyComparator: Compare<K>): Comparator<T>;
function comparing<T, K>(key: (value: T) => K, keyComparator?: Compare<K>): Comparator<T> {
  return decorate(byKey("comparing", key, keyComparator));
}

/** Makes comparators, as Java's `Comparator` and `Map.Entry` do. */
export const Comparator = {
  /** Orders by a key, in its natural order or in that of `keyComparator`. */
  comparing,

  /** Orders by a 32-bit integer key. Any other key is an error. */
  comparingInt<T>(key: NumericKey<T>): Comparator<T> {
    return decorate(byNumber("comparingInt", key, enterInt));
  },

  /** Orders by a 64-bit integer key. Any other key is an error. */
  comparingLong<T>(key: NumericKey<T>): Comparator<T> {
    return decorate(byNumber("comparingLong", key, enterLong));
  },

  /** Orders by a numeric key, with `-0` below `0` and NaN last. */
  comparingDouble<T>(key: NumericKey<T>): Comparator<T> {
    return decorate(byNumber("comparingDouble", key, enterDouble));
  },

  /** Numbers and bigints by value, strings by code unit, booleans, dates, and objects by their `compareTo`. */
  naturalOrder<T extends Ordered>(): Comparator<T> {
    return decorate((a, b) => compareNatural(a, b));
  },

  /** The opposite of the natural order. */
  reverseOrder<T extends Ordered>(): Comparator<T> {
    return decorate((a, b) => compareNatural(b, a));
  },

  /** Puts `null` and `undefined` first, and orders the rest by `comparator`, or not at all if it is `null`. */
  nullsFirst<T>(comparator: Compare<NonNullable<T>> | null): Comparator<T | null | undefined> {
    return withNulls("nullsFirst", -1, comparator as Compare<T> | null);
  },

  /** Puts `null` and `undefined` last, and orders the rest by `comparator`, or not at all if it is `null`. */
  nullsLast<T>(comparator: Compare<NonNullable<T>> | null): Comparator<T | null | undefined> {
    return withNulls("nullsLast", 1, comparator as Compare<T> | null);
  },

  /** Orders `[key, value]` entries by key, in natural order unless a comparator is given. */
  comparingByKey<K, V = unknown>(comparator?: Compare<K>): Comparator<readonly [K, V]> {
    return decorate(byKey("comparingByKey", (entry) => entry[0], comparator));
  },

  /** Orders `[key, value]` entries by value, in natural order unless a comparator is given. */
  comparingByValue<K, V = unknown>(comparator?: Compare<V>): Comparator<readonly [K, V]> {
    return decorate(byKey("comparingByValue", (entry) => entry[1], comparator));
  },

  /** Orders strings without regard to case or locale, as Java's `String.CASE_INSENSITIVE_ORDER`. */
  caseInsensitive(): Comparator<string> {
    return decorate((a, b) => compareIgnoringCase(a, b));
  },
} as const;
