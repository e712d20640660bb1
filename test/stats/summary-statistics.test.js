import { inspect } from "node:util";
import { expect, test } from "vitest";
import { INT_MAX, INT_MIN, LONG_MAX, LONG_MIN } from "../../src/plan/kinds.js";
import { formatFixed } from "../../src/stats/format.js";
import {
  DoubleSummaryStatistics,
  IntSummaryStatistics,
  LongSummaryStatistics,
} from "../../src/stats/summary-statistics.js";
import { fill, reduce } from "./feed.js";

function accepting(Type, ...values) {
  const statistics = new Type();
  for (const value of values) statistics.accept(value);
  return statistics;
}

test.each([
  ["int", IntSummaryStatistics, Number],
  ["long", LongSummaryStatistics, BigInt],
  ["double", DoubleSummaryStatistics, Number],
])("a summary of %ss has Java's getters, and can go on accepting", (kind, Type, element) => {
  const summary = reduce(
    "summary",
    kind,
    fill(99, (i) => element(i + 1)),
  );
  expect(summary).toBeInstanceOf(Type);
  summary.accept(100);
  const figures = { count: 100, sum: element(5050), min: element(1), max: element(100), average: 50.5 };
  expect({ ...summary }).toEqual(figures);
  const got = [
    summary.getCount(),
    summary.getSum(),
    summary.getMin(),
    summary.getMax(),
    summary.getAverage(),
  ];
  expect(got).toEqual(Object.values(figures));
});

test("the text is Java's", () => {
  expect(`${accepting(IntSummaryStatistics, ...fill(10, (i) => i + 1))}`).toBe(
    "IntSummaryStatistics{count=10, sum=55, min=1, average=5.500000, max=10}",
  );
  expect(`${new IntSummaryStatistics()}`).toBe(
    `IntSummaryStatistics{count=0, sum=0, min=${INT_MAX}, average=0.000000, max=${INT_MIN}}`,
  );
  expect(`${new LongSummaryStatistics()}`).toBe(
    `LongSummaryStatistics{count=0, sum=0, min=${LONG_MAX}, average=0.000000, max=${LONG_MIN}}`,
  );
  expect(`${new DoubleSummaryStatistics()}`).toBe(
    "DoubleSummaryStatistics{count=0, sum=0.000000, min=Infinity, average=0.000000, max=-Infinity}",
  );
  expect(`${new IntSummaryStatistics(2 ** 40, 0, INT_MAX, 2n ** 60n + 1n)}`).toContain(
    "sum=1152921504606846977,",
  );
});

test.each([
  [-0, "-0.000000"],
  [-1e-9, "-0.000000"],
  [5e-7, "0.000001"],
  [0.9999995, "1.000000"],
  [1.0000015, "1.000002"],
  [1.5e25, "15000000000000000000000000.000000"],
  [NaN, "NaN"],
])("%d is formatted as %s", (value, text) => {
  expect(formatFixed(value)).toBe(text);
});

test("JSON and the console show the figures", () => {
  expect(JSON.stringify(accepting(LongSummaryStatistics, 1n, 2n))).toBe(
    '{"count":2,"sum":"3","min":"1","max":"2","average":1.5}',
  );
  expect(JSON.stringify(new DoubleSummaryStatistics())).toBe(
    '{"count":0,"sum":0,"min":"Infinity","max":"-Infinity","average":0}',
  );
  expect(inspect(accepting(IntSummaryStatistics, 1, 2))).toBe(
    "IntSummaryStatistics { count: 2, sum: 3, min: 1, max: 2, average: 1.5 }",
  );
});

test("combine loses nothing, leaves its argument alone, and takes the summary itself", () => {
  const first = accepting(DoubleSummaryStatistics, 1e100, 1, 1e-100);
  const second = accepting(DoubleSummaryStatistics, -1e100, -1);
  first.combine(second);
  expect(first).toMatchObject({ count: 5, sum: 1e-100, min: -1e100, max: 1e100 });
  expect(second).toMatchObject({ count: 2, sum: -1e100 });
  first.combine(first);
  expect(first).toMatchObject({ count: 10, sum: 2e-100 });
});

test("a constructor restores figures, and ignores them for a count of 0", () => {
  expect(new LongSummaryStatistics(2, 1, 2n, 3)).toEqual(accepting(LongSummaryStatistics, 1, 2));
  expect(new DoubleSummaryStatistics(1, NaN, NaN, NaN)).toEqual(accepting(DoubleSummaryStatistics, NaN));
  expect(new IntSummaryStatistics(0, 9, 1, 5)).toEqual(new IntSummaryStatistics());
});

test.each([
  [() => new IntSummaryStatistics(-1, 0, 0, 0), RangeError, "count must be from 0"],
  [() => new IntSummaryStatistics(1, 2, 1, 0), RangeError, "min 2 must not be above max 1"],
  [() => new IntSummaryStatistics(1, 1, 1, 0.5), RangeError, "sum must be a whole number"],
  [() => new LongSummaryStatistics(1, 1, 1), TypeError, "sum must be a whole number"],
  [() => new DoubleSummaryStatistics(1, 1, 1, NaN), RangeError, "NaN"],
  [() => new IntSummaryStatistics().accept(1.5), RangeError, "accept"],
  [() => new LongSummaryStatistics().accept(2n ** 63n), RangeError, "accept"],
  [() => new DoubleSummaryStatistics().accept("1"), TypeError, "accept"],
  [() => new IntSummaryStatistics().combine(null), TypeError, "not null"],
  [() => new IntSummaryStatistics().combine(new LongSummaryStatistics()), TypeError, "not LongSummary"],
])("bad input is refused (%#)", (action, type, message) => {
  expect(action).toThrow(type);
  expect(action).toThrow(message);
});
