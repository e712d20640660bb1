import { DoubleStream, IntStream, LongStream } from "madhava";
import { describe, expect } from "vitest";
import { BLOCK_FROM, COMPILED_FROM, FIRST_COMPILE_FROM } from "../../src/engine/thresholds.js";
import { BLOCK_LENGTH } from "../../src/wasm/workspace.js";
import { everyEngine } from "../support/engines.js";

const EDGES = [
  1,
  4,
  8,
  16,
  BLOCK_FROM,
  BLOCK_LENGTH,
  2 * BLOCK_LENGTH,
  COMPILED_FROM,
  BLOCK_FROM + COMPILED_FROM,
  FIRST_COMPILE_FROM,
];
const SIZES = EDGES.flatMap((edge) => [edge - 1, edge, edge + 1]);

const KINDS = [
  { Stream: IntStream, Type: Int32Array, as: Number, isKept: (x) => x % 3 !== 0, twice: (x) => x + x },
  { Stream: DoubleStream, Type: Float64Array, as: Number, isKept: (x) => x % 3 !== 0, twice: (x) => x + x },
  { Stream: LongStream, Type: BigInt64Array, as: BigInt, isKept: (x) => x % 3n !== 0n, twice: (x) => x + x },
];

const isSame = (a, b) => a.length === b.length && a.every((value, i) => value === b[i]);

describe.each(KINDS)("$Stream.name", ({ Stream, Type, as, isKept, twice }) => {
  const values = Type.from({ length: SIZES.at(-1) }, (_, i) => as(((i * 7919) % 10007) - 5000));
  const total = (elements) => elements.reduce((a, b) => a + b, as(0));

  everyEngine("stages and terminals are right on both sides of every lane, block and threshold", () => {
    for (const size of SIZES) {
      const input = values.subarray(0, size);
      const expected = input.filter(isKept).map(twice);
      const sources = { typed: () => Stream.from(input), iterated: () => Stream.from(input.values()) };
      for (const [name, source] of Object.entries(sources)) {
        // The first map compiles; the closure does not.
        for (const map of [twice, (x) => twice(x)]) {
          const stream = () => source().filter(isKept).map(map);
          const message = `${size} ${name} ${map}`;
          expect(isSame(stream().toArray(), expected), message).toBe(true);
          expect(stream().sum(), message).toBe(total(expected));
          expect(stream().count(), message).toBe(expected.length);
        }
      }
    }
  });

  everyEngine("limit and skip cut at every such size", () => {
    const kept = values.filter(isKept);
    for (const size of SIZES) {
      const stream = () => Stream.from(values).filter(isKept);
      expect(isSame(stream().limit(size).toArray(), kept.subarray(0, size)), `limit ${size}`).toBe(true);
      expect(isSame(stream().skip(size).toArray(), kept.subarray(size)), `skip ${size}`).toBe(true);
    }
  });

  everyEngine("zip pairs filtered sides whose blocks end at different places", () => {
    const [left, right] = [values.filter(isKept), values.subarray(5)];
    for (const size of SIZES) {
      const zipped = Stream.from(values)
        .filter(isKept)
        .zip(Stream.from(right, 0, Math.min(size, right.length)), (a, b) => a - b);
      expect(
        isSame(
          zipped.toArray(),
          left.subarray(0, size).map((a, i) => a - right[i]),
        ),
        `${size}`,
      ).toBe(true);
    }
  });
});
