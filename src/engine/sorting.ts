import { compareNatural } from "../objects/natural-order.js";
import { sortedCopy } from "../order/sort.js";
import type { NumericArray } from "../plan/kinds.js";
import type { ArraySource, Callback } from "../plan/plan.js";
import type { SortedSource } from "../plan/segment.js";
import { privateArraySource } from "../plan/sources.js";
import { describe } from "../util/errors.js";
import type { Work } from "../util/work.js";
import type { Context } from "./context.js";
import { reduceSegment, storedElements } from "./evaluate.js";

/** Picking the smallest needs spare room, which a larger pick would not have within the storage limit. */
const MOST_PICKED = 2 ** 26;

/** A comparator whose results are checked: `a > b` gives a boolean, which would silently missort. */
export function checkedComparator(
  operation: string,
  compare: Callback | undefined,
): (a: unknown, b: unknown) => number {
  if (compare === undefined) return compareNatural;
  return (a, b) => {
    const order = compare(a, b);
    if (typeof order === "number") return order;
    if (typeof order === "bigint") return Number(order);
    throw new TypeError(
      `${operation}: the comparator gave ${describe(order)}; return a negative, zero or positive number`,
    );
  };
}

function sortObjects(values: unknown[], comparator: Callback | undefined): unknown[] {
  const compare = checkedComparator("sorted", comparator);
  if (!values.includes(undefined)) return values.sort(compare);
  // Array.prototype.sort would put undefined last without asking the comparator.
  const boxes = values.map((value) => ({ value }));
  return boxes.sort((a, b) => compare(a.value, b.value)).map(({ value }) => value);
}

/** Runs the input of a `sorted` stage, and gives its elements in order. */
export function* sortedSource(
  { kind, stage, input, keep }: SortedSource,
  context: Context,
): Work<ArraySource> {
  let sorted: ArrayLike<unknown>;
  if (kind !== "object" && keep <= MOST_PICKED) {
    sorted = (yield* reduceSegment(
      input,
      { op: "smallest", count: Math.max(keep, 1) },
      context,
    )) as NumericArray;
  } else {
    const values = yield* storedElements(input, "sorted", context);
    sorted =
      kind === "object"
        ? sortObjects(values as unknown[], stage.fn)
        : yield* sortedCopy(values as NumericArray, kind);
  }
  return privateArraySource(kind, "sorted", sorted);
}
