import fc from "fast-check";
import { expect, test } from "vitest";
import { INT_MAX, INT_MIN, LONG_MAX, LONG_MIN } from "../../src/plan/kinds.js";
import { check, reduce, SIZES } from "./feed.js";

const extremes = (kind, values) => [reduce("min", kind, values), reduce("max", kind, values)];

test.each(["int", "long", "double"])("no %ss have no extremes", (kind) => {
  expect(extremes(kind, [])).toEqual([undefined, undefined]);
});

test.each([
  ["int", 5, INT_MIN, [INT_MIN, 5]],
  ["int", -5, INT_MAX, [-5, INT_MAX]],
  ["long", 5n, LONG_MIN, [LONG_MIN, 5n]],
  ["long", -5n, LONG_MAX, [-5n, LONG_MAX]],
  ["double", 0, -0, [-0, 0]],
  ["double", -0, 0, [-0, 0]],
  ["double", -0, -0, [-0, -0]],
  ["double", 1, -Infinity, [-Infinity, 1]],
  ["double", Infinity, Infinity, [Infinity, Infinity]],
  ["double", 1, NaN, [NaN, NaN]],
])("among %ss of %o, one %o is seen in every position", (kind, usual, odd, expected) => {
  for (const size of SIZES.slice(1)) {
    const positions = size < 40 ? Array(size).keys() : [0, size - 1];
    for (const position of positions) {
      expect(extremes(kind, new Array(size).fill(usual).with(position, odd))).toEqual(expected);
    }
  }
});

test.each([
  ["int", fc.int32Array({ minLength: 1, size: "medium" })],
  ["long", fc.bigInt64Array({ minLength: 1, size: "medium" })],
  ["double", fc.float64Array({ minLength: 1, size: "medium", noNaN: true })],
])("the extremes of %ss are the ends of their sorted order", (kind, arrays) => {
  check(arrays, (values) => {
    const sorted = values.toSorted();
    expect(extremes(kind, values)).toEqual([sorted[0], sorted.at(-1)]);
  });
});
