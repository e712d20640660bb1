import { expect, test } from "vitest";
import { createSmallest } from "../../src/order/smallest.js";
import { counted, everyKindAndMode, feed, firstDifference, shapes } from "./support.js";

function reducerOf(values, kind, k) {
  const reducer = createSmallest(kind, k);
  feed(
    values,
    kind,
    (value) => reducer.add(value),
    (block, count) => reducer.addBlock(block, count),
  );
  return reducer;
}

everyKindAndMode(({ kind, enter }) => {
  test.each([1, 10, 9000, 29_990, 30_000, Infinity])("keeps the smallest %d, whole or merged", (k) => {
    enter();
    for (const [shape, values] of Object.entries(shapes(kind, 30_000))) {
      const expected = values.slice().sort().subarray(0, k);
      expect(firstDifference(reducerOf(values, kind, k).finish(), expected), shape).toBe(-1);
      const merged = reducerOf(values.subarray(0, 11_111), kind, k);
      merged.merge(structuredClone(reducerOf(values.subarray(11_111), kind, k).partial()));
      expect(firstDifference(merged.finish(), expected), shape).toBe(-1);
    }
  });
});

test("a k longer than one radix leaf", () => {
  for (const [shape, values] of Object.entries(shapes("double", 300_000))) {
    const expected = values.slice().sort().subarray(0, 100_000);
    expect(firstDifference(reducerOf(values, "double", 100_000).finish(), expected), shape).toBe(-1);
  }
});

test("a number displaces NaN, and -0 displaces 0", () => {
  for (const [common, rare] of [
    [NaN, Infinity],
    [0, -0],
  ]) {
    for (const position of [8282, 8290]) {
      const values = new Float64Array(12_000).fill(common).fill(rare, position, position + 1);
      expect([...reducerOf(values, "double", 2).finish()]).toEqual([rare, common]);
    }
  }
});

test("blocks are filtered by the kernel", () => {
  const { anyBits } = shapes("int", 100_000);
  expect(counted("selectKernel", () => reducerOf(anyBits, "int", 5))).toBeGreaterThan(90_000);
});
