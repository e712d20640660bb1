import { DoubleStream, IllegalStateError, IntStream, LongStream } from "madhava";
import { expect, test } from "vitest";
import { everyEngine } from "../support/engines.js";
import { errorOf, pause } from "./support.js";

const CALLS = [
  ["toArray"],
  ["count"],
  ["sum"],
  ["min"],
  ["max"],
  ["average"],
  ["summaryStatistics"],
  ["statistics"],
  ["median"],
  ["findFirst"],
  ["findAny"],
  ["quantiles", [0.1, 0.9]],
  ["histogram", { min: 0, max: 50, bins: 4 }],
  ["anyMatch", (x) => x > 40],
  ["allMatch", (x) => x > 40],
  ["noneMatch", (x) => x > 400],
  ["reduce", (a, b) => a - b],
  ["reduce", 5, (a, b) => a - b],
  ["collect", () => [], (list, x) => list.push(x)],
  ["forEach", () => {}],
  ["forEachOrdered", () => {}],
];

const ints = (length) => IntStream.range(0, length).map((n) => (n * 37) % 101);

everyEngine("every terminal promises its synchronous result", async () => {
  for (const length of [0, 1, 20_000]) {
    for (const stream of [
      () => ints(length),
      () => ints(length).asLongStream(),
      () => ints(length).asDoubleStream(),
    ]) {
      for (const [name, ...args] of CALLS) {
        const promise = stream()
          .async()
          [name](...args);
        expect(promise).toBeInstanceOf(Promise);
        expect(await promise, name).toEqual(stream()[name](...args));
      }
    }
  }
});

everyEngine("callbacks are called in the synchronous order", async () => {
  const run = async (finish) => {
    const calls = [];
    const inner = (n) => IntStream.range(0, n).peek((k) => calls.push(`inner ${k}`));
    await finish(
      IntStream.range(0, 300)
        .peek((n) => calls.push(`outer ${n}`))
        .flatMap(inner)
        .limit(5000),
    ).sum();
    return calls;
  };
  expect(await run((stream) => stream.async())).toEqual(await run((stream) => stream));
});

let impure = 0;
const ENDLESS = {
  "a compiled range": () => LongStream.range(0, 2 ** 52).map((n) => n ^ 5n),
  "a closure": () => LongStream.range(0, 2 ** 52).filter(() => ++impure < 0),
  generate: () => DoubleStream.generate(Math.random),
  iterate: () => IntStream.iterate(0, (n) => n + 1),
  "an iterator": () => IntStream.from({ next: () => ({ value: 1 }) }),
  "one inner stream": () => IntStream.of(1).flatMap(() => IntStream.generate(() => 1)),
  "empty inner streams": () => IntStream.generate(() => 1).flatMap(() => null),
  "a zip": () =>
    IntStream.generate(() => 1).zip(
      IntStream.generate(() => 2),
      (a, b) => a + b,
    ),
  "a concatenation": () =>
    IntStream.concat(
      IntStream.of(1),
      IntStream.generate(() => 1),
    ),
};

// Timers fire only if the work yields, so a stream that did not would hang these tests.
for (const [name, stream] of Object.entries(ENDLESS)) {
  everyEngine(`endless work on ${name} yields, and can be aborted`, async () => {
    const controller = new AbortController();
    const reason = new Error("enough");
    const sum = errorOf(() => stream().async({ signal: controller.signal }).sum());
    for (let turn = 0; turn < 3; turn++) await pause(1);
    controller.abort(reason);
    expect(await sum).toBe(reason);
  });
}

everyEngine("an abort stops the callbacks and closes the source", async () => {
  const controller = new AbortController();
  let pulled = 0;
  let isClosed = false;
  function* source() {
    try {
      for (;;) yield pulled++ & 1;
    } finally {
      isClosed = true;
    }
  }
  const sum = errorOf(() => IntStream.from(source()).async({ signal: controller.signal }).sum());
  await pause(5);
  controller.abort();
  const atAbort = pulled;
  expect((await sum).name).toBe("AbortError");
  await pause(20);
  expect({ pulled, isClosed }).toEqual({ pulled: atAbort, isClosed: true });
});

everyEngine("progress rises on the way, and ends at the total", async () => {
  const reports = [];
  const dawdle = (n) => {
    if (n % 1000 === 0) for (const until = performance.now() + 3; performance.now() < until; );
  };
  await IntStream.range(0, 30_000)
    .peek(dawdle)
    .sorted()
    .async({ onProgress: (p) => reports.push(p) })
    .sum();
  const done = reports.map((report) => report.done);
  expect(done.filter((count) => count > 0 && count < 30_000).length).toBeGreaterThan(2);
  expect(done).toEqual(done.toSorted((a, b) => a - b));
  expect(reports.at(-1)).toEqual({ done: 30_000, total: 30_000 });
});

everyEngine("progress has no total where the size is unknown", async () => {
  const reports = [];
  await IntStream.from(new Set([1, 2, 3]))
    .async({ onProgress: (p) => reports.push(p) })
    .sum();
  expect(reports.at(-1)).toEqual({ done: 3, total: undefined });
});

test("a signal that is already aborted lets nothing run", async () => {
  const calls = [];
  const terminals = IntStream.of(1)
    .peek((n) => calls.push(n))
    .async({ signal: AbortSignal.abort("late") });
  await expect(terminals.sum()).rejects.toBe("late");
  expect(calls).toEqual([]);
});

test("errors reject: those of callbacks, of onProgress, of arguments and of reuse", async () => {
  const error = new Error("mine");
  const fail = () => {
    throw error;
  };
  await expect(ints(9).map(fail).async().sum()).rejects.toBe(error);
  await expect(ints(9).async({ onProgress: fail }).sum()).rejects.toBe(error);
  await expect(ints(9).async().anyMatch(3)).rejects.toThrow(TypeError);
  const terminals = ints(9).async();
  await terminals.sum();
  await expect(terminals.count()).rejects.toThrow(IllegalStateError);
});

test.each([
  [null, /options must be an object/],
  [{ timeout: 1 }, /unknown option timeout/],
  [AbortSignal.abort(), /pass \{ signal/],
  [{ signal: new AbortController() }, /signal must be an AbortSignal/],
  [{ onProgress: 1 }, /onProgress must be a function/],
  [{ executor: {} }, /executor must be an Executor/],
  [{ executor: null }, /executor must be an Executor/],
])("bad options %#: the error names the cause", (options, message) => {
  expect(() => ints(9).async(options)).toThrow(message);
});
