import fc from "fast-check";
import { expect, test } from "vitest";
import { INT_MAX, INT_MIN, LONG_MAX, LONG_MIN } from "../../src/plan/kinds.js";
import { exactMoments } from "../support/exact.js";
import { check, fill, fractions, LONGEST, reduce, SIZES, spreadDoubles } from "./feed.js";

const statistics = (values, kind = "double") => reduce("statistics", kind, values);
const expectExact = (values, kind) =>
  void expect(statistics(values, kind)).toMatchObject(exactMoments(values));
const NO_SPREAD = { variance: NaN, populationVariance: NaN, standardDeviation: NaN };

test("a worked example", () => {
  expect(statistics([2, 4, 4, 4, 5, 5, 7, 9], "int")).toEqual({
    count: 8,
    sum: 40,
    min: 2,
    max: 9,
    mean: 5,
    variance: 32 / 7,
    populationVariance: 4,
    standardDeviation: Math.sqrt(32 / 7),
  });
});

test("figures that are not defined are NaN", () => {
  expect(statistics([])).toEqual({ count: 0, sum: 0, min: NaN, max: NaN, mean: NaN, ...NO_SPREAD });
  expect(statistics([], "long")).toMatchObject({ sum: 0n, min: NaN, mean: NaN });
  expect(statistics([3])).toMatchObject({ mean: 3, ...NO_SPREAD, populationVariance: 0 });
  expect(statistics([1, NaN])).toEqual({ count: 2, sum: NaN, min: NaN, max: NaN, mean: NaN, ...NO_SPREAD });
  expect(statistics([1, -Infinity])).toMatchObject({ max: 1, mean: -Infinity, ...NO_SPREAD });
});

test.each([
  ["int", fc.int32Array({ minLength: 2, size: "medium" })],
  ["long", fc.bigInt64Array({ minLength: 2, size: "medium" })],
  ["double", fc.float64Array({ minLength: 2, noNaN: true, noDefaultInfinity: true })],
  ["double", spreadDoubles(fc.constantFrom(...SIZES.slice(1, -6)))],
])("every figure is correctly rounded for %ss (%#)", (kind, arrays) => {
  check(arrays, (values) => expectExact(values, kind), 150);
});

test("a mean far above the deviation costs no accuracy, at any scale", () => {
  expect(statistics([1e12 - 1, 1e12 + 1]).populationVariance).toBe(1);
  const random = fractions(3);
  for (const mean of [1e-305, 1e-200, 1e-120, 2 ** -400, 1, 1e12, 1e120, 2 ** 401, 1e200, 1e308]) {
    expectExact(fill(1100, () => mean * (1 + (random() - 0.5) * 1e-12)));
  }
});

test("the standard deviation is right where the variance overflows or underflows", () => {
  expect(statistics([-1e200, 0, 1e200])).toMatchObject({ variance: Infinity, standardDeviation: 1e200 });
  expect(statistics([-1e-200, 0, 1e-200])).toMatchObject({ variance: 0, standardDeviation: 1e-200 });
});

test.each([
  ["int", INT_MIN],
  ["int", INT_MAX],
  ["long", LONG_MIN],
  ["long", LONG_MAX],
  ["double", 0.1],
  ["double", Number.MAX_VALUE],
  ["double", Number.MIN_VALUE],
])("constant %ss of %o have a variance of exactly 0", (kind, value) => {
  expect(statistics(new Array(LONGEST + 1).fill(value), kind)).toMatchObject({
    mean: Number(value),
    variance: 0,
    standardDeviation: 0,
  });
});

test("the extremes keep the sign of a zero, and never take one from the padding", () => {
  for (const values of [
    [3, 2, 1],
    [-3, -2, -1],
    [0, -0, 1],
    [-0, 0, -1],
    [-0, -1, -1],
    [0, 1, -0, 1],
    [-0],
  ]) {
    const { min, max } = statistics(values);
    expect([min, max]).toEqual([Math.min(...values), Math.max(...values)]);
  }
});
