import { bind, DoubleStream, IntStream, Random, Stream } from "madhava";
import { expect, vi } from "vitest";
import { BLOCK_FROM } from "../../src/engine/thresholds.js";
import { everyEngine } from "../support/engines.js";

/** Long enough for `auto` to reach its last engine. */
const LONG = 100_000;

function* counted(log, length = Infinity) {
  try {
    for (let i = 0; i < length; i++) {
      log.pulls++;
      yield i;
    }
  } finally {
    log.isClosed = true;
  }
}

everyEngine("each element passes the whole chain before the next one starts", () => {
  const calls = [];
  IntStream.range(0, 5000)
    .map((x) => (calls.push(`map ${x}`) && x) || 0)
    .filter((x) => calls.push(`filter ${x}`))
    .sum();
  expect(calls).toEqual(Array.from({ length: 5000 }, (_, x) => [`map ${x}`, `filter ${x}`]).flat());
});

everyEngine("iterate calls its step once less than it gives elements", () => {
  const next = vi.fn((x) => x + 1);
  expect(IntStream.iterate(0, next).limit(10).sum()).toBe(45);
  expect(next).toHaveBeenCalledTimes(9);
});

everyEngine("a matcher stops at the element that decides it", () => {
  for (const stop of [4, BLOCK_FROM, BLOCK_FROM + 1, 2048, 70_000]) {
    let seen = 0;
    expect(
      IntStream.rangeClosed(1, LONG)
        .peek(() => seen++)
        .allMatch((n) => n < stop),
    ).toBe(false);
    expect(seen).toBe(stop);
  }
});

everyEngine("an iterator is pulled no further than needed, and is closed", () => {
  for (const wanted of [1, BLOCK_FROM / 2, BLOCK_FROM / 2 + 1, 2049, 70_000]) {
    const log = { pulls: 0 };
    IntStream.from(counted(log))
      .map((x) => x * 2)
      .filter((x) => x % 4 === 0)
      .limit(wanted)
      .sum();
    expect(log).toEqual({ pulls: 2 * wanted - 1, isClosed: true });
  }
});

everyEngine("a Random gives no more draws than were used", () => {
  const [random, twin] = [new Random(47), new Random(47)];
  const kept = random
    .ints()
    .filter((x) => x % 3 === 0)
    .limit(5000)
    .toArray();
  for (let found = 0; found < kept.length; ) found += twin.nextInt() % 3 === 0;
  expect(random.nextInt()).toBe(twin.nextInt());
});

everyEngine("flatMap stops inside an inner stream", () => {
  const seen = vi.fn();
  IntStream.of(0)
    .flatMap(() => IntStream.range(0, 100))
    .peek(seen)
    .limit(10)
    .sum();
  expect(seen).toHaveBeenCalledTimes(10);
  const ones = () => IntStream.generate(() => 1);
  expect(
    ones()
      .flatMap(() => ones().flatMap(ones))
      .limit(5)
      .sum(),
  ).toBe(5);
  expect(IntStream.of(1).flatMap(ones).iterator().next()).toEqual({ done: false, value: 1 });
});

everyEngine("flatMap takes inner streams of changing shape and size", () => {
  const inner = (x) =>
    [
      () => IntStream.range(0, x % 7).map((y) => y * x),
      () => [x, -1],
      () => null,
      () => IntStream.of(x, 2, 1).sorted().limit(2),
      () => IntStream.range(0, x % 500 === 4 ? 70_000 : 3).filter((y) => y % 2 === 0),
      () => IntStream.of(x).map(bind({ k: 3 }, (y, { k }) => y * k)),
    ][x < 1000 ? 0 : x % 6]();
  const expected = Array.from({ length: 3000 }, (_, x) => [...(inner(x) ?? [])])
    .flat()
    .map((y) => y + 1);
  expect(
    IntStream.range(0, 3000)
      .flatMap(inner)
      .map((y) => y + 1)
      .toArray(),
  ).toEqual(Int32Array.from(expected));
});

everyEngine("what mapMulti gives after the stop goes no further", () => {
  const emitMany = (_, emit) => {
    for (let i = 0; i < 1000; i++) emit(i);
  };
  const seen = vi.fn();
  const stream = IntStream.of(0)
    .mapMulti(emitMany)
    .flatMap((x) => [x, x]);
  expect(stream.peek(seen).limit(501).count()).toBe(501);
  expect(seen).toHaveBeenCalledTimes(501);
});

everyEngine("an element past the stop neither throws nor hangs", () => {
  const stop = 70_000;
  const throwing = bind({ stop }, (x, { stop }) => (x > stop ? NaN : x));
  expect(
    IntStream.range(0, LONG)
      .map(throwing)
      .anyMatch((x) => x === 70_000),
  ).toBe(true);
  const hanging = (x) => {
    let steps = 0;
    while (x > 70_000) steps++;
    return x + steps;
  };
  const isKept = (x) => x >= 69_999;
  expect([...IntStream.range(0, LONG).map(hanging).filter(isKept).limit(2).toArray()]).toEqual([
    69_999,
    stop,
  ]);
  expect(
    IntStream.range(0, LONG)
      .map(hanging)
      .anyMatch((x) => x === stop),
  ).toBe(true);
  const pairs = IntStream.range(0, stop + 1).zip(IntStream.range(0, LONG).map(hanging), (a, b) => a - b);
  expect(pairs.sum()).toBe(0);
});

everyEngine("a callback may write to the source array ahead of the cursor", () => {
  const values = new Int32Array(LONG).fill(1);
  let index = 0;
  const sum = IntStream.from(values)
    .map((x) => x * 2)
    .peek(() => values.fill(5, ++index, index + 1))
    .sum();
  expect(sum).toBe(2 + 10 * (LONG - 1));
});

everyEngine("a callback may change a bound value or array in mid-run", () => {
  const values = { k: 0, table: new Float64Array(1) };
  const read = bind(values, (_, { k, table }) => k + table[0]);
  const change = () => values.k++ + values.table[0]++;
  expect(IntStream.range(0, LONG).mapToDouble(read).peek(change).sum()).toBe(LONG * (LONG - 1));
  expect(IntStream.range(0, LONG).peek(change).mapToDouble(read).sum()).toBe(LONG * (3 * LONG + 1));
});

everyEngine("an error comes after the effects of the elements before it, and of no others", () => {
  for (const isPeekFirst of [true, false]) {
    let seen = 0;
    const invert = (stream) => stream.map((x) => 1 / (x - 70_000));
    const peek = (stream) => stream.peek(() => seen++);
    const range = IntStream.range(0, LONG);
    expect(() => (isPeekFirst ? invert(peek(range)) : peek(invert(range))).sum()).toThrow(/^map: Infinity/);
    expect(seen).toBe(isPeekFirst ? 70_001 : 70_000);
  }
});

everyEngine("zip ends with the shorter side, and reads no further", () => {
  const [left, right] = [{ pulls: 0 }, { pulls: 0 }];
  expect(
    IntStream.from(counted(left))
      .zip(counted(right, 3), (a, b) => a * b)
      .sum(),
  ).toBe(5);
  expect([left, right]).toEqual([
    { pulls: 4, isClosed: true },
    { pulls: 3, isClosed: true },
  ]);
  const evens = IntStream.iterate(0, (x) => x + 1).filter((x) => x % 2 === 0);
  const flattened = IntStream.iterate(1, (x) => x + 1).flatMap((x) => [x, x]);
  expect([
    ...evens
      .zip(flattened, (a, b) => a + b)
      .limit(4)
      .toArray(),
  ]).toEqual([1, 3, 6, 8]);
});

everyEngine("two iterators may be open at once", () => {
  const [a, b] = [1, 2].map((k) =>
    DoubleStream.linspace(0, LONG, LONG + 1)
      .map((x) => x * k)
      .iterator(),
  );
  expect([a, b, a, b, a].map((iterator) => iterator.next().value)).toEqual([0, 0, 1, 2, 2]);
});

everyEngine("nothing runs without a terminal, and count never skips a peek", () => {
  const call = vi.fn((x) => x);
  Stream.of(1).map(call).sorted(call);
  expect(call).not.toHaveBeenCalled();
  expect(IntStream.range(0, 300).peek(call).count()).toBe(300);
  expect(call).toHaveBeenCalledTimes(300);
});
