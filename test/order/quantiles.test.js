import { expect, test } from "vitest";
import { checkProbabilities, quantiles } from "../../src/order/quantiles.js";
import { complete } from "../../src/util/work.js";
import { counted, everyKindAndMode, shapes } from "./support.js";

const run = (values, kind, ps) => [...complete(quantiles(values, kind, Float64Array.from(ps)))];
const ofDoubles = (values, ps) => run(Float64Array.from(values), "double", ps);

everyKindAndMode(({ kind, usesKernels, enter }) => {
  // With 2^k + 1 elements, these probabilities fall exactly on elements.
  test.each([1, 65, 1025, 2049, 262_145])("selects from %i elements of every shape", (length) => {
    enter();
    for (const [shape, values] of Object.entries(shapes(kind, length))) {
      const original = values.slice();
      const sorted = values.slice().sort();
      for (const ps of [[0.5], [1, 0.25, 0, 0.25, 63 / 64], Array.from({ length: 65 }, (_, i) => i / 64)]) {
        const expected = ps.map((p) =>
          Number.isNaN(sorted.at(-1)) ? NaN : Number(sorted[p * (length - 1)]),
        );
        const handled = counted("selectKernel", () => expect(run(values, kind, ps), shape).toEqual(expected));
        expect(handled).toBe(usesKernels ? length : 0);
      }
      expect(Buffer.from(values.buffer).equals(Buffer.from(original.buffer))).toBe(true);
    }
  });

  test("interpolates between neighbours, for any number of probabilities", () => {
    enter();
    const ps = Array.from({ length: 8193 }, (_, i) => i / 8192);
    expect(run(shapes(kind, 5000).descending, kind, ps)).toEqual(ps.map((p) => 1 + 4999 * p));
  });
});

test("no data, or a NaN in it, gives NaN", () => {
  expect(ofDoubles([], [0, 0.5])).toEqual([NaN, NaN]);
  expect(ofDoubles([1, NaN, 2, 3], [0, 0.5])).toEqual([NaN, NaN]);
});

test("infinite, huge and zero neighbours", () => {
  expect(ofDoubles([Infinity, Infinity], [0.5])).toEqual([Infinity]);
  expect(ofDoubles([1, Infinity], [0, 0.25, 0.75])).toEqual([1, Infinity, Infinity]);
  expect(ofDoubles([-Infinity, 1], [0.25, 0.75, 1])).toEqual([-Infinity, -Infinity, 1]);
  expect(ofDoubles([-Infinity, Infinity], [0.5])).toEqual([NaN]);
  expect(ofDoubles([-(2 ** 1023), 2 ** 1023], [0.25, 0.5])).toEqual([-(2 ** 1022), 0]);
  expect(ofDoubles([0, -0], [0, 0.5, 1])).toEqual([-0, 0, 0]);
});

test("longs beyond 2^53 are rounded once, after interpolation", () => {
  expect(run(BigInt64Array.of(-(2n ** 63n), 2n ** 63n - 1n), "long", [0.5])).toEqual([-0.5]);
  expect(run(BigInt64Array.of(2n ** 53n + 1n, 2n ** 53n + 2n), "long", [0.25])).toEqual([2 ** 53 + 2]);
  expect(run(BigInt64Array.of(0n, 2n ** 60n), "long", [2 ** -1000])).toEqual([2 ** -940]);
});

test("an array that is overwritten during a pause is an error, not a trap", () => {
  const values = shapes("int", 100_000).descending;
  const work = quantiles(values, "int", Float64Array.of(0.5));
  for (let pause = 0; pause < 2; pause++) work.next();
  values.fill(50_000);
  expect(() => complete(work)).toThrow(/source array changed/);
});

test("probabilities come from any iterable, and are checked", () => {
  for (const ps of [[0, 0.5], Float32Array.of(0, 0.5), new Set([0, 0.5]).values()]) {
    expect(checkProbabilities(ps)).toEqual(Float64Array.of(0, 0.5));
  }
  for (const p of [-0.1, 50, NaN]) expect(() => checkProbabilities([p])).toThrow(RangeError);
  for (const ps of [0.5, null, "0.5", {}, ["0.5"], [1n]])
    expect(() => checkProbabilities(ps)).toThrow(TypeError);
  expect(() => checkProbabilities([0, 50])).toThrow("quantiles: ps[1] must be a number from 0 to 1, not 50");
});
