import { Functions, Predicates } from "madhava";
import { expect, test } from "vitest";
import { Point } from "../support/point.js";

const double = (x) => x * 2;
const unreachable = () => expect.unreachable();

test("compose and andThen run in opposite orders", () => {
  expect(Functions.compose(double, (x) => x + 1)(5)).toBe(12);
  expect(Functions.andThen(double, (x) => x + 1)(5)).toBe(11);
  expect(Functions.andThen((a, b) => a - b, double)(5, 1)).toBe(8);
});

test("minBy and maxBy keep the first on a tie", () => {
  const byLength = (a, b) => a.length - b.length;
  const words = ["bb", "a", "cc", "d"];
  expect([words.reduce(Functions.minBy(byLength)), words.reduce(Functions.maxBy(byLength))]).toEqual([
    "a",
    "bb",
  ]);
});

test("and, or and not go by truthiness and stop early", () => {
  expect(Predicates.and(double, unreachable)(0)).toBe(false);
  expect(Predicates.or(double, unreachable)(1)).toBe(true);
  expect([Predicates.and(double, double)(1), Predicates.or(double, double)(0)]).toEqual([true, false]);
  expect([0, 1].map(Predicates.not(double))).toEqual([true, false]);
});

test("isEqual goes by value, and isNull covers undefined", () => {
  expect([new Point(1, 2), new Point(2, 1), null].map(Predicates.isEqual(new Point(1, 2)))).toEqual([
    true,
    false,
    false,
  ]);
  expect([null, undefined, 0].filter(Predicates.isNull)).toEqual([null, undefined]);
  expect([null, undefined, 0].filter(Predicates.nonNull)).toEqual([0]);
});

test("arguments are checked at once", () => {
  expect(() => Functions.compose(double)).toThrow("compose: inner must be a function");
  expect(() => Predicates.or(double, true)).toThrow("or: each predicate must be a function, not true");
});
