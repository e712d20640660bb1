import fc from "fast-check";
import { bind, DoubleStream, IntStream, Random } from "madhava";
import { expect, test } from "vitest";
import { ENGINES, withSettings } from "../support/engines.js";
import { outcomeOf } from "../support/outcome.js";

const SEED = 1350;
const size = fc.oneof(
  fc.nat(10),
  fc.nat(300),
  fc.integer({ min: 2040, max: 2060 }),
  fc.integer({ min: 8000, max: 12000 }),
);
const spread = (n) => Int32Array.from({ length: n }, (_, i) => ((i * 7919) % 1009) - 300);

// Each takes a number and `note`, which records a side effect and returns its argument.
const SOURCES = [
  (n) => IntStream.range(-5, n),
  (n) => IntStream.from(spread(n)),
  (n) => IntStream.from([...spread(n)]),
  (n, note) =>
    IntStream.from(
      (function* () {
        for (const x of spread(n)) yield note(x);
      })(),
    ),
  (n) => IntStream.iterate(1, (x) => x * 31 + 7).limit(n),
  (n, note) =>
    IntStream.iterate(
      0,
      (x) => x < n,
      (x) => note(x) + 1,
    ),
  (n) => new Random(n).ints(n, -50, 50),
  (n, note) =>
    IntStream.concat(IntStream.range(0, n).map(note), IntStream.of(1, 2), IntStream.from(spread(n))),
];
const STAGES = [
  (s) => s.map((x) => x * 3 + 1),
  (s) => s.map((x) => 1e6 / (x - 701)),
  (s, n) => s.map(bind({ n }, (x, { n }) => x ^ n)),
  (s, _, note) => s.map((x) => note(x) - 1),
  (s) => s.filter((x) => x % 3 !== 1),
  (s, _, note) => s.filter((x) => note(x) % 5),
  (s, _, note) => s.peek(note),
  (s, n) => s.limit(n),
  (s, n) => s.skip(n >> 2),
  (s) => s.takeWhile((x) => x !== 2500),
  (s, n, note) => s.takeWhile((x) => note(x) !== n),
  (s) => s.dropWhile((x) => x < 600),
  (s) => s.distinct(),
  (s) => s.sorted(),
  (s) => s.scan(0, (a, b) => a + b),
  (s) =>
    s
      .asLongStream()
      .map((x) => x * x * 1000003n)
      .mapToInt((x) => x % 1000n),
  (s) => s.asDoubleStream().map(Math.cbrt).mapToInt(Math.round),
  (s, _, note) =>
    s
      .boxed()
      .map((x) => ({ x: note(x) }))
      .mapToInt(({ x }) => x),
  (s, _, note) =>
    s.flatMap((x) =>
      IntStream.range(0, x & 1)
        .map((y) => note(y + x))
        .onClose(() => note(-1)),
    ),
  (s) => s.mapMulti((x, emit) => x % 4 === 0 && [x, -x - 1].forEach(emit)),
  (s, n) =>
    s.zip(
      IntStream.range(0, 3 * n).filter((y) => y % 3 > 0),
      (x, y) => x - y,
    ),
  (s) => IntStream.concat(s, IntStream.of(7)),
];
const TERMINALS = [
  (s) => s.toArray(),
  (s) => s.sum(),
  (s) => s.count(),
  (s) => s.summaryStatistics(),
  (s) => s.statistics().variance,
  (s) => s.median(),
  (s) => s.findFirst(),
  (s) => s.reduce((a, b) => a * 7 - b),
  (s) => s.anyMatch((x) => x > 5000),
  (s, note) => s.noneMatch((x) => note(x) === 333),
  (s, note) => s.forEach(note),
];

const HOSTS = [
  ...ENGINES.map((engine) => ({ engine })),
  { engine: "compiled", eval: false },
  { webAssembly: false },
];

test("engines and hosts agree on results, errors and side effects", () => {
  const stages = fc.array(fc.tuple(fc.constantFrom(...STAGES), size), { maxLength: 5 });
  const agree = (source, n, steps, terminal) => {
    const [expected, ...others] = HOSTS.map((settings) => {
      let trace = 0;
      const note = (x) => {
        trace = (Math.imul(trace, 31) + x + 1) | 0;
        return x;
      };
      const build = () => steps.reduce((stream, [stage, m]) => stage(stream, m, note), source(n, note));
      const result = withSettings(settings, () => outcomeOf(() => terminal(build(), note)));
      return { result, trace };
    });
    for (const [i, other] of others.entries()) expect(other, JSON.stringify(HOSTS[i + 1])).toEqual(expected);
  };
  fc.assert(fc.property(fc.constantFrom(...SOURCES), size, stages, fc.constantFrom(...TERMINALS), agree), {
    seed: SEED,
    numRuns: 1500,
  });
});

test("a sum is the true sum of its terms, rounded once", () => {
  // Whole doubles of any size are bigints exactly, and Number() rounds a bigint to nearest-even.
  const term = fc.double({ min: -1e300, max: 1e300, noNaN: true }).map(Math.trunc);
  const isExact = (terms, repeats) => {
    const values = Float64Array.from({ length: terms.length * repeats }, (_, i) => terms[i % terms.length]);
    const expected = Number(values.reduce((sum, value) => sum + BigInt(value), 0n));
    for (const engine of ENGINES) {
      expect(
        withSettings({ engine }, () =>
          DoubleStream.from(values)
            .map((x) => -x)
            .sum(),
        ),
      ).toBe(0 - expected);
    }
  };
  fc.assert(fc.property(fc.array(term, { maxLength: 40 }), fc.integer({ min: 1, max: 200 }), isExact), {
    seed: SEED,
  });
});
