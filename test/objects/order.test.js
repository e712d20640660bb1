import { runInNewContext } from "node:vm";
import { Comparator } from "madhava";
import { expect, test } from "vitest";
import { compareNatural } from "../../src/objects/natural-order.js";

const version = (n) => ({ n, compareTo: (other) => n - other.n });

test.each([
  ["numbers and bigints", [-Infinity, -1n, -0, 0n, 2 ** 53, 2n ** 53n + 1n, Infinity, Number.NaN]],
  ["strings", ["", "10", "9", "Z", "a", "\u{1f600}", "\uff5e"]],
  ["booleans", [false, true]],
  ["dates of any realm", [new Date(-1), runInNewContext("new Date(0)"), new Date(1), new Date(Number.NaN)]],
  ["objects with compareTo", [version(1), version(2)]],
])("natural order ranks %s", (_, ascending) => {
  for (const [i, a] of ascending.entries()) {
    expect(ascending.map((b) => Math.sign(compareNatural(a, b)))).toEqual(
      ascending.map((_, j) => Math.sign(i - j)),
    );
  }
});

test.each([
  [1, "1"],
  [null, 1],
  [undefined, undefined],
  [{}, {}],
  [[1], [2]],
  [new Date(0), 0],
  [version(1), null],
])("%o and %o have no natural order", (a, b) =>
  expect(() => compareNatural(a, b)).toThrow(/no natural order; pass a comparator/),
);

test("Array.prototype.sort accepts a comparator", () => {
  const order = Comparator.comparingByValue()
    .reversed()
    .thenComparing(Comparator.comparingByKey(Comparator.caseInsensitive()));
  expect(
    [
      ["B", 1],
      ["c", 2],
      ["a", 1],
    ].sort(order),
  ).toEqual([
    ["c", 2],
    ["a", 1],
    ["B", 1],
  ]);
  expect(order.compare(["a", 1], ["A", 1])).toBe(0);
});

test("numeric keys are compared without overflow or rounding", () => {
  const same = (x) => x;
  expect(Comparator.comparingInt(same)(-2147483648, 2147483647)).toBe(-1);
  expect(Comparator.comparingLong(same)(2n ** 62n + 1n, 2n ** 62n)).toBe(1);
  expect([Number.NaN, 0, -0].sort(Comparator.comparingDouble(same))).toEqual([-0, 0, Number.NaN]);
  expect(() => Comparator.comparingInt(same)(0.5, 1)).toThrow("comparingInt: 0.5 is not a 32-bit integer");
});

test("thenComparing tells a key from a comparator by its parameters, and does not guess", () => {
  const tie = Comparator.comparing(() => 0);
  expect(tie.thenComparing((x) => -x)(1, 2)).toBe(1);
  expect(tie.thenComparing(new Intl.Collator("en").compare)("a", "B")).toBe(-1);
  expect(() => tie.thenComparing((...pair) => pair[0] - pair[1])).toThrow("declares 0 parameters");
  expect(() => tie.thenComparing((a, b) => a > b)(2, 1)).toThrow("thenComparing: comparator returned true");
});

test("bad arguments are named", () => {
  expect(() => Comparator.comparing("age")).toThrow('comparing: key must be a function, not "age"');
  expect(() => Comparator.nullsLast()).toThrow("nullsLast: comparator must be a function");
  expect(() => Comparator.caseInsensitive()("a", 1)).toThrow("both must be strings");
});
