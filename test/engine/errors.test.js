import { DoubleStream, Gatherer, IllegalStateError, IntStream, LongStream, Stream } from "madhava";
import { expect, test } from "vitest";
import { everyEngine } from "../support/engines.js";
import { outcomeOf } from "../support/outcome.js";

const range = () => IntStream.range(0, 100_000);
const withLast = (value) => Object.assign(Array(70_000).fill(1), { 69999: value });

const FAILURES = [
  [
    () =>
      range()
        .asDoubleStream()
        .mapToInt((x) => (x < 7e4 ? x : 19.99))
        .sum(),
    "RangeError: mapToInt: 19.99 is not a 32-bit integer; round it, or use mapToDouble",
  ],
  [
    () =>
      range()
        .asLongStream()
        .mapToInt((x) => x * x)
        .sum(),
    "RangeError: mapToInt: 2147488281n is not a 32-bit integer; use mapToLong",
  ],
  [
    () =>
      range()
        .map((x) => 1 / (7e4 - x))
        .sum(),
    "RangeError: map: Infinity is not a 32-bit integer",
  ],
  [
    () =>
      range()
        .mapToLong((x) => (x < 7e4 ? 1 : 2 ** 53))
        .sum(),
    "RangeError: mapToLong: 9007199254740992 is not a safe integer",
  ],
  [
    () =>
      range()
        .mapToDouble((x) => (x < 7e4 ? x : undefined))
        .sum(),
    "TypeError: mapToDouble: undefined is not a number",
  ],
  [
    () =>
      range()
        .mapToDouble((x) => (x < 7e4 ? x : "1"))
        .sum(),
    'TypeError: mapToDouble: "1" is not a number',
  ],
  [
    () =>
      range()
        .asLongStream()
        .map((x) => 1n / (x - 70000n))
        .sum(),
    "RangeError",
  ],
  [() => IntStream.from(withLast(0.5)).sum(), "0.5 is not a 32-bit integer"],
  [
    () =>
      DoubleStream.from(withLast(null))
        .map((x) => x + 1)
        .sum(),
    "null is not a number",
  ],
  [() => IntStream.from(Uint32Array.from(withLast(2 ** 31))).sum(), "2147483648 is not a 32-bit integer"],
  [
    () => LongStream.range(0, 1e12).toArray(),
    "RangeError: toArray: the stream has more than 268435456 (2^28) elements",
  ],
  [
    () =>
      IntStream.generate(() => 1)
        .sorted()
        .sum(),
    "RangeError: sorted: the stream has more than 268435456",
  ],
];

everyEngine("a bad value is an error that names it, and the library works afterwards", () => {
  for (const [run, message] of FAILURES) {
    expect(outcomeOf(run)).toContain(message);
    expect(range().sum()).toBe(4999950000);
  }
});

everyEngine("a callback's error arrives unchanged", () => {
  const thrown = { reason: "mine" };
  const fail = (x) => {
    if (x === 70_000) throw thrown;
    return x;
  };
  for (let run = 0; run < 20; run++) {
    let caught;
    try {
      range().map(fail).sum();
    } catch (error) {
      caught = error;
    }
    expect(caught).toBe(thrown);
  }
});

everyEngine("a mapper or gatherer that catches a later stage's error keeps the elements before it", () => {
  const tolerantly = (pass) => {
    try {
      pass();
    } catch {}
  };
  const lengthOf = (x) => (x % 100 === 0 ? 5000 : 3);
  const inner = (x) => IntStream.range(0, lengthOf(x) + 1).map((y) => (y < lengthOf(x) ? 1 : NaN));
  const outer = () => IntStream.range(0, 500).boxed();
  const gatherer = Gatherer.of((_, x, downstream) => tolerantly(() => downstream.push(x)) ?? true);
  for (const stream of [outer().mapMulti((x, emit) => tolerantly(() => emit(x))), outer().gather(gatherer)]) {
    expect(stream.flatMapToInt(inner).skip(10).sum()).toBe(5 * 5000 + 495 * 3 - 10);
  }
});

test("a stream is used once, and explain does not use it", () => {
  const stream = range();
  stream.explain();
  stream.map((x) => x);
  expect(() => stream.sum()).toThrow(
    new IllegalStateError("stream has already been operated upon or closed"),
  );
});

test.each([
  [() => range().map(5), "TypeError: map: the callback must be a function, not 5"],
  [() => range().limit(-1), "RangeError: limit: maxSize must be a whole number, zero or more, not -1"],
  [() => IntStream.range(0, 5, 0), "step must not be 0"],
  [() => IntStream.range(0, 2 ** 31), "2147483648 is not a 32-bit integer"],
  [() => IntStream.of(1, "2"), '"2" is not a number'],
  [() => Stream.from(5), "5 is not an iterable"],
  [() => DoubleStream.linspace(0, NaN, 3), "stop must be finite"],
  [() => range().quantiles([1.5]), "RangeError: quantiles"],
  [() => range().histogram({ min: 1, max: 1, bins: 3 }), "RangeError: histogram"],
])("an argument is checked when it is given: %s", (run, message) => {
  expect(outcomeOf(run)).toContain(message);
});
