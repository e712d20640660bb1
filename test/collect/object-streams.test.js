import { Comparator, IntStream, Stream } from "madhava";
import { expect } from "vitest";
import { everyEngine } from "../support/engines.js";
import { Point } from "../support/point.js";

const ones = () => Stream.generate(() => 1);

everyEngine("limit stops an inner stream", () => {
  let peeks = 0;
  const inner = Stream.of(0).flatMap(() => IntStream.range(0, 100));
  expect(
    inner
      .peek(() => peeks++)
      .limit(10)
      .toList(),
  ).toHaveLength(10);
  expect(peeks).toBe(10);
});

everyEngine("limit stops three nested endless flatMaps", () => {
  const nested = ones().flatMap(() => ones().flatMap(() => ones().flatMap(ones)));
  expect(nested.limit(5).toList()).toEqual([1, 1, 1, 1, 1]);
});

everyEngine("an iterator reads one element of an endless inner stream, and closes it when left", () => {
  const calls = [];
  const inner = () => Stream.generate(() => calls.push("draw")).onClose(() => calls.push("close"));
  const iterator = Stream.of(0).flatMap(inner).iterator();
  expect(iterator.next().value).toBe(1);
  iterator.return();
  expect(calls).toEqual(["draw", "close"]);
});

everyEngine("a reversed comparator keeps ties in order", () => {
  const staff = Stream.of(["ann", 1], ["bo", 2], ["cy", 1], ["di", 2]);
  const order = Comparator.comparing(([, salary]) => salary).reversed();
  expect(
    staff
      .sorted(order)
      .map(([name]) => name)
      .toList(),
  ).toEqual(["bo", "di", "ann", "cy"]);
});

everyEngine("a comparator places undefined too, which Array.prototype.sort would not let it", () => {
  const order = Comparator.nullsFirst(Comparator.naturalOrder());
  expect(Stream.of(2, undefined, 1).sorted(order).toList()).toEqual([undefined, 1, 2]);
});

everyEngine("distinct and distinctBy go by equals and hashCode", () => {
  const pairs = () => Stream.of([1, 2], [2, 1], [1, 2]);
  const toPoint = ([x, y]) => new Point(x, y);
  expect(pairs().map(toPoint).distinct().count()).toBe(2);
  expect(pairs().distinctBy(toPoint).count()).toBe(2);
  expect(pairs().distinct().count()).toBe(3);
});

everyEngine("sorted and count each wait for, or run, every callback", () => {
  const calls = [];
  const stream = IntStream.range(0, 2)
    .boxed()
    .peek((x) => calls.push(`in ${x}`));
  expect(
    stream
      .sorted()
      .peek((x) => calls.push(`out ${x}`))
      .count(),
  ).toBe(2);
  expect(calls).toEqual(["in 0", "in 1", "out 0", "out 1"]);
});

everyEngine("100,000 concats, each on the last result, do not overflow the stack", () => {
  let stream = Stream.empty();
  for (let i = 0; i < 100_000; i++) stream = Stream.concat(stream, Stream.of(i));
  expect(stream.reduce(0, (a, b) => a + b)).toBe(4_999_950_000);
  stream.close();
});
