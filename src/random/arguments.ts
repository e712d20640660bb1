import type { Numeric } from "../plan/kinds.js";
import { checkCount } from "../plan/values.js";
import { describe } from "../util/errors.js";

export interface Bounds<N> {
  readonly origin: N;
  readonly bound: N;
}

type Enter<N> = (value: unknown, operation: string) => N;

/** Reads `()`, `(bound)` or `(origin, bound)`. */
export function readBounds<N extends Numeric>(
  operation: string,
  enter: Enter<N>,
  given: unknown[],
): Bounds<N> | undefined {
  if (given.length === 0) return undefined;
  if (given.length > 2)
    throw new TypeError(`${operation}: too many arguments; the last two are origin and bound`);
  const origin = enter(given.length === 2 ? given[0] : 0, operation);
  const bound = enter(given[given.length - 1], operation);
  if (origin < bound && Number(bound) - Number(origin) < Infinity) return { origin, bound };
  throw new RangeError(
    `${operation}: bound must be above ${describe(origin)}, and a finite distance from it, not ${describe(bound)}`,
  );
}

/** Reads `()`, `(size)`, `(origin, bound)` or `(size, origin, bound)`. */
export function readStreamArguments<N extends Numeric>(
  operation: string,
  enter: Enter<N>,
  given: unknown[],
): { count: number; bounds: Bounds<N> | undefined } {
  const isSized = given.length % 2 === 1;
  const count = isSized ? Number(checkCount(operation, "size", given[0])) : Infinity;
  return { count, bounds: readBounds(operation, enter, given.slice(isSized ? 1 : 0)) };
}
