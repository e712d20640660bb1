import { expect, test } from "vitest";
import { sortedCopy } from "../../src/order/sort.js";
import { configure } from "../../src/util/settings.js";
import { complete } from "../../src/util/work.js";
import { counted, everyKindAndMode, firstDifference, shapes } from "./support.js";

everyKindAndMode(({ kind, usesKernels, enter }) => {
  test.each([0, 1, 2, 24, 25, 1001, 32769, 65536, 65537, 200_001])(
    "sorts %i elements of every shape",
    (length) => {
      enter();
      for (const [shape, values] of Object.entries(shapes(kind, length))) {
        const original = values.slice();
        let sorted;
        const handled = counted("sortKernel", () => {
          sorted = complete(sortedCopy(values, kind));
        });
        expect(firstDifference(values, original), shape).toBe(-1);
        expect(firstDifference(sorted, original.sort()), shape).toBe(-1);
        expect(sorted.buffer.byteLength).toBe(values.byteLength);
        expect(handled).toBe(usesKernels ? length : 0);
      }
    },
  );

  test("a long sort pauses often", () => {
    enter();
    expect([...sortedCopy(shapes(kind, 200_000).anyBits, kind)].length).toBeGreaterThan(8);
  });
});

test("auto uses the kernel for long arrays only", () => {
  const sort = (length) => () => complete(sortedCopy(shapes("int", length).anyBits, "int"));
  expect(counted("sortKernel", sort(100))).toBe(0);
  expect(counted("sortKernel", sort(5000))).toBe(5000);
});

test("an array that is overwritten during a pause gives a sorted result or an error, never a trap", () => {
  const outcomes = new Set();
  for (let pauses = 1; pauses < 12; pauses++) {
    const { organPipe: values, anyBits } = shapes("int", 140_000);
    const work = sortedCopy(values, "int");
    for (let i = 0; i < pauses; i++) work.next();
    values.set(anyBits);
    try {
      const sorted = complete(work);
      outcomes.add(firstDifference(sorted, sorted.slice().sort()) === -1 ? "sorted" : "unsorted");
    } catch (error) {
      outcomes.add(error.name);
    }
  }
  expect([...outcomes].sort()).toEqual(["IllegalStateError", "sorted"]);
});

test("abandoned sorts give their workspaces back", () => {
  const values = shapes("int", 70_000).anyBits;
  for (let i = 0; i < 40; i++) {
    const work = sortedCopy(values, "int");
    expect(work.next().done).toBe(false);
    work.return();
  }
  expect(counted("sortKernel", () => complete(sortedCopy(values, "int")))).toBe(values.length);
});

test.each([3, 70_000])(
  "a negative NaN after %i ascending values gets the same bits on every engine",
  (length) => {
    const values = Float64Array.from({ length: length + 1 }, (_, i) => i);
    new BigUint64Array(values.buffer)[length] = 0xfff8000000000123n;
    for (const engine of ["scalar", "block"]) {
      configure({ engine });
      const sorted = complete(sortedCopy(values, "double"));
      expect(new BigUint64Array(sorted.buffer)[length]).toBe(0x7ff8000000000000n);
    }
  },
);
