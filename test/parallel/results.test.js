import { bind, DoubleStream, IntStream, LongStream } from "madhava";
import { describe, expect, test } from "vitest";
import { withSettings } from "../support/engines.js";
import { collatz, collatzSteps, errorOf, forced, terminals, untilShared } from "./support.js";

const SIZE = 200_000;
const wide = Float64Array.from({ length: SIZE + 9 }, (_, i) => Math.sin(i) * 10 ** ((i % 61) - 30));
const bytes = Uint8Array.from({ length: SIZE + 3 }, (_, i) => i * 37).subarray(3);

const PIPELINES = {
  "an int range": () => collatz(SIZE / 4),
  "a falling long range": () =>
    LongStream.range(2n ** 62n, 2n ** 62n - BigInt(3 * SIZE), -3)
      .filter((n) => n % 5n !== 0n)
      .map((n) => n * 6364136223846793005n),
  "a linspace": () => DoubleStream.linspace(-3, 7, SIZE).map((x) => Math.sin(x) / (x + 3.5)),
  "part of a typed array": () => DoubleStream.from(wide, 7, SIZE).map((x) => x * 3),
  "bound arrays": () =>
    IntStream.range(0, SIZE).mapToDouble(
      bind({ wide, bytes, k: -0.5 }, (i, v) => v.wide[i] * v.bytes[i] * v.k),
    ),
};

const TERMINALS = {
  sum: (s) => s.sum(),
  average: (s) => s.average(),
  count: (s) => s.count(),
  min: (s) => s.min(),
  max: (s) => s.max(),
  summaryStatistics: async (s) => JSON.stringify(await s.summaryStatistics()),
  statistics: (s) => s.statistics(),
  histogram: (s) => s.histogram({ min: -1, max: 200, bins: 5000 }),
  median: (s) => s.median(),
  toArray: async (s) => (await s.toArray()).join(),
  "reduce to the last": (s) => s.reduce((_, b) => b),
  "reduce to the first": (s) => s.reduce((a, _) => a),
  allMatch: (s) => s.allMatch((x) => Number(x) < Infinity),
  noneMatch: (s) => s.noneMatch((x) => Number(x) === Infinity),
};

const reference = (work) => withSettings({ engine: "scalar" }, work);

describe.each(["sync", "async"])("%s terminals", (mode) => {
  /** `finish` gets the stream's terminals, and must give what the scalar engine gives. */
  async function expectSequentialResult(stream, finish, threads = 3) {
    const expected = await reference(() => finish(stream()));
    await forced(threads, () =>
      untilShared(mode, async () => expect(await finish(terminals(mode, stream()))).toEqual(expected)),
    );
    return expected;
  }

  for (const [source, stream] of Object.entries(PIPELINES)) {
    test.each(Object.keys(TERMINALS))(`%s of ${source} has the sequential bits`, (name) =>
      expectSequentialResult(stream, TERMINALS[name]),
    );
  }

  test.each([2, 4, 7])("statistics have the same bits on %i threads", (threads) =>
    expectSequentialResult(PIPELINES["bound arrays"], TERMINALS.statistics, threads),
  );

  test("every short length gives every element once, in order", () =>
    forced(4, async () => {
      for (let length = 0; length < 70; length++) {
        const doubled = await terminals(
          mode,
          IntStream.range(0, length).map((n) => 2 * n),
        ).toArray();
        expect([...doubled]).toEqual(Array.from({ length }, (_, n) => 2 * n));
      }
    }));

  test("NaN, infinities and -0 survive the way back", async () => {
    const range = () => IntStream.range(0, SIZE);
    const sum = (s) => s.sum();
    expect(await expectSequentialResult(() => range().mapToDouble((n) => 1 / (n - 150000)), sum)).toBe(
      Infinity,
    );
    expect(await expectSequentialResult(() => range().mapToDouble((n) => 0 / (n - 150000)), sum)).toBeNaN();
    const max = async (s) => (await s.max()).getAsDouble();
    expect(await expectSequentialResult(() => range().mapToDouble((n) => -n * 0), max)).toBe(-0);
  });

  test("reduce starts from its identity, and copes with chunks that are filtered away", async () => {
    const rare = () => collatz(SIZE).filter((steps) => steps > 350);
    expect(await expectSequentialResult(rare, (s) => s.reduce(0, (a, b) => a + b))).toBeGreaterThan(350);
  });

  test("sorted, with and without a limit", async () => {
    await expectSequentialResult(() => collatz(SIZE).sorted(), TERMINALS.toArray);
    await expectSequentialResult(
      () =>
        collatz(SIZE)
          .map((n) => -n)
          .sorted()
          .limit(9),
      TERMINALS.toArray,
    );
  });

  test("stages that keep state follow a parallel prefix", () =>
    expectSequentialResult(
      () =>
        collatz(SIZE)
          .skip(5)
          .distinct()
          .scan(0, (a, b) => a - b)
          .limit(300),
      TERMINALS.toArray,
    ));

  test("forEachOrdered gets the elements in order", () =>
    expectSequentialResult(
      () => collatz(SIZE),
      async (s) => {
        const seen = [];
        await s.forEachOrdered((steps) => seen.push(steps));
        return seen.join();
      },
    ));

  test("a finder gives the first match of a range that is too long to finish", async () => {
    const matches = () => LongStream.range(0, 2 ** 52).filter((n) => n > 400000n && n % 1000n === 7n);
    expect((await expectSequentialResult(matches, (s) => s.findFirst())).getAsLong()).toBe(400007n);
    const all = () => LongStream.range(0, 2 ** 52);
    expect(await expectSequentialResult(all, (s) => s.anyMatch((n) => n === 400000n))).toBe(true);
  });

  test("elements that never end do no harm after the one that ends the stream", () => {
    // Collatz's walk from zero or below never reaches 1.
    const walks = () =>
      IntStream.range(100_000, -100_000, -1).map(bind({ collatzSteps }, (n, v) => v.collatzSteps(n)));
    return expectSequentialResult(walks, (s) => s.anyMatch((steps) => steps === 0));
  });

  test("the error is that of the earliest failing element", async () => {
    const failing = () =>
      collatz(SIZE)
        .mapToDouble((steps) => (steps > 330 ? steps + 0.5 : steps))
        .mapToInt((x) => x);
    const message = await expectSequentialResult(failing, async (s) => String(await errorOf(() => s.sum())));
    expect(message).toMatch(/^RangeError: mapToInt: 339.5 /);
  });

  test("an element that would fail after a match does not", async () => {
    const failing = () =>
      IntStream.range(0, SIZE)
        .mapToDouble((n) => (n > 150000 ? 0.5 : n))
        .mapToInt((x) => x);
    expect(await expectSequentialResult(failing, (s) => s.anyMatch((n) => n === 150000))).toBe(true);
  });

  test("elements that need the real callbacks are counted once", () => {
    const overflowing = () =>
      LongStream.range(0, SIZE).map((n) => ((n % 50021n === 9n ? n << 50n : n) * n) % 1000003n);
    return expectSequentialResult(overflowing, TERMINALS.statistics);
  });
});

test("a parallel prefix feeds boxed()", () => {
  const expected = reference(() => collatz(SIZE).boxed().map(String).toList().join());
  return forced(3, () =>
    untilShared("sync", () =>
      expect(collatz(SIZE).parallel().boxed().map(String).toList().join()).toBe(expected),
    ),
  );
});

test("a callback may write ahead of the cursor in the source array", () =>
  forced(3, () => {
    const values = new Int32Array(SIZE);
    let index = 0;
    IntStream.from(values)
      .parallel()
      .map((n) => n + 1)
      .forEachOrdered((n) => {
        values[++index] = n;
      });
    expect(values[SIZE - 1]).toBe(SIZE - 1);
  }));
