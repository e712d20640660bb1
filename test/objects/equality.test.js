import { Optional, OptionalInt, OptionalLong } from "madhava";
import { expect, test, vi } from "vitest";
import { ValueSet } from "../../src/objects/equality.js";
import { Point } from "../support/point.js";

const novelty = (values, set = new ValueSet()) => values.map((value) => set.add(value));

test("primitives go by SameValueZero", () => {
  expect(novelty([0, -0, Number.NaN, Number.NaN, 0n, "0", null, undefined])).toEqual([
    true,
    false,
    true,
    false,
    true,
    true,
    true,
    true,
  ]);
});

test("objects go by value only if they have both equals and hashCode", () => {
  expect(novelty([new Point(1, 2), new Point(2, 1), new Point(1, 2), 3])).toEqual([true, true, false, true]);
  const half = { equals: () => true };
  expect(novelty([half, { ...half }, half])).toEqual([true, true, false]);
});

test("a value set goes on when a native set is full", () => {
  const set = new ValueSet();
  set.add("early");
  const size = vi.spyOn(Set.prototype, "size", "get").mockReturnValueOnce(2 ** 24);
  const isNew = set.add("late");
  size.mockRestore();
  expect([isNew, set.full.length]).toEqual([true, 1]);
  expect(novelty(["early", "late", "later"], set)).toEqual([false, false, true]);
});

test("equal optionals have equal hashes", () => {
  const plain = {};
  for (const [a, b] of [
    [0, -0],
    [Number.NaN, 0 / 0],
    [plain, plain],
    [new Point(1, 2), new Point(1, 2)],
  ]) {
    expect(Optional.of(a).equals(Optional.of(b))).toBe(true);
    expect(Optional.of(a).hashCode()).toBe(Optional.of(b).hashCode());
  }
  expect(Optional.of({}).equals(Optional.of({}))).toBe(false);
});

test("null and undefined are the same absence", () => {
  expect(Optional.ofNullable(undefined).equals(Optional.ofNullable(null))).toBe(true);
  expect(
    Optional.of({})
      .map((p) => p.age)
      .isEmpty(),
  ).toBe(true);
  expect(() => Optional.of(undefined)).toThrow("use Optional.ofNullable");
});

test("a primitive optional holds only its own kind", () => {
  expect(OptionalLong.of(1).getAsLong()).toBe(1n);
  expect(() => OptionalInt.of(2 ** 31)).toThrow(RangeError);
  expect(() => OptionalInt.of(undefined)).toThrow(TypeError);
});
