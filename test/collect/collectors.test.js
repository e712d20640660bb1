// What Java can confirm is in test/java. These are the rules that belong to JavaScript.
import { Collector, Collectors, IllegalStateError, IntStream, Stream, StringJoiner } from "madhava";
import { describe, expect, test } from "vitest";
import { append, prepareFor } from "../../src/collect/native-containers.js";
import { everyEngine } from "../support/engines.js";
import { Point } from "../support/point.js";

const { counting, filtering, flatMapping, groupingBy, joining, partitioningBy, toCollection } = Collectors;
const { toList, toMap, toSet, toUnmodifiableMap, toUnmodifiableSet } = Collectors;
const same = (x) => x;
const one = () => 1;
const add = (a, b) => a + b;
const points = () => Stream.of(new Point(1, 2), new Point(2, 1), new Point(1, 2));

describe("results", () => {
  everyEngine("maps and sets are native, in encounter order", () => {
    const numbers = () => IntStream.of(30, 1, 20, 1).boxed();
    const groups = numbers().collect(groupingBy(same));
    expect(Object.getPrototypeOf(groups)).toBe(Map.prototype);
    expect([...groups]).toEqual([
      [30, [30]],
      [1, [1, 1]],
      [20, [20]],
    ]);
    expect([...numbers().collect(toSet())]).toEqual([30, 1, 20]);
    expect([
      ...numbers()
        .collect(toMap(same, one, add))
        .keys(),
    ]).toEqual([30, 1, 20]);
  });

  everyEngine("a partition has both keys, false first", () => {
    expect([...Stream.empty().collect(partitioningBy(same))]).toEqual([
      [false, []],
      [true, []],
    ]);
    expect([...Stream.of("a", "").collect(partitioningBy(same))]).toEqual([
      [false, [""]],
      [true, ["a"]],
    ]);
  });

  everyEngine("a group that filtering empties keeps its key", () => {
    const groups = Stream.of(1, 2, 3).collect(
      groupingBy(
        (n) => n % 2,
        filtering((n) => n === 2, toList()),
      ),
    );
    expect([...groups]).toEqual([
      [1, []],
      [0, [2]],
    ]);
  });

  test("the names of Object's members, NaN and falsy values are ordinary keys and values", () => {
    const keys = ["__proto__", "constructor", Number.NaN, 0, "", false];
    const twice = () => Stream.of(...keys, ...keys);
    expect([...twice().collect(groupingBy(same, counting()))]).toEqual(keys.map((key) => [key, 2]));
    expect([
      ...twice().collect(
        toMap(
          same,
          () => 0,
          (a) => a + 1,
        ),
      ),
    ]).toEqual(keys.map((key) => [key, 1]));
  });

  test("a repeated key is an error that shows the key and both values", () => {
    const collect = (key) => () => Stream.of(1, 2).collect(toMap(() => key, same));
    expect(collect("a")).toThrow(new IllegalStateError("Duplicate key a (attempted merging values 1 and 2)"));
    expect(collect(Object.create(null))).toThrow("Duplicate key an object");
  });

  test("a collector can be used again", () => {
    const collector = groupingBy(same, joining());
    expect([...Stream.of(1, 1).collect(collector)]).toEqual([[1, "11"]]);
    expect([...Stream.of(1).collect(collector)]).toEqual([[1, "1"]]);
  });

  test("flatMapping takes any iterable", () => {
    const lists = Stream.of([1], new Set([2]), undefined, "ab", IntStream.of(3));
    expect(lists.collect(flatMapping(same, toList()))).toEqual([1, 2, "a", "b", 3]);
  });

  test("a downstream collector may have no container", () => {
    let supplied = 0;
    const stateless = Collector.of(
      () => void supplied++,
      same,
      same,
      () => "done",
    );
    expect([...Stream.of(1, 1).collect(groupingBy(same, stateless))]).toEqual([[1, "done"]]);
    expect(supplied).toBe(1);
  });

  test("characteristics are kept, and IDENTITY_FINISH only without a finisher", () => {
    const hints = (collector) => [...collector.characteristics()].sort();
    expect(hints(Collector.of(one, same, add, Collector.Characteristics.UNORDERED))).toEqual([
      "IDENTITY_FINISH",
      "UNORDERED",
    ]);
    expect(hints(Collector.of(one, same, add, same))).toEqual([]);
    expect(hints(Collectors.collectingAndThen(toSet(), same))).toEqual(["UNORDERED"]);
    expect(hints(Collectors.teeing(toSet(), toList(), add))).toEqual([]);
  });
});

describe("sums", () => {
  everyEngine("are exact, and never wrap", () => {
    const doubles = () => Stream.of(1, 1e100, 1, -1e100);
    expect(doubles().collect(Collectors.summingDouble(same))).toBe(2);
    expect(doubles().collect(Collectors.averagingDouble(same))).toBe(0.5);
    expect(doubles().collect(Collectors.summarizingDouble(same)).sum).toBe(2);
    expect(Stream.of(2147483647, 1).collect(Collectors.summingInt(same))).toBe(2 ** 31);
    expect(Stream.of(2n ** 63n - 1n, 1).collect(Collectors.summingLong(same))).toBe(2n ** 63n);
    expect(Stream.empty().collect(Collectors.summingLong(same))).toBe(0n);
  });

  test("refuse a value of the wrong kind", () => {
    expect(() => Stream.of(1.5).collect(Collectors.summingInt(same))).toThrow(
      "summingInt: 1.5 is not a 32-bit",
    );
    expect(() => Stream.of({}).collect(Collectors.averagingDouble((p) => p.age))).toThrow(TypeError);
  });
});

describe("keys with equals and hashCode", () => {
  test.each([
    ["groupingBy", groupingBy(same, counting())],
    ["groupingBy into a Map from a factory", groupingBy(same, () => new Map(), counting())],
    ["toMap", toMap(same, one, add)],
    ["toUnmodifiableMap", toUnmodifiableMap(same, one, add)],
  ])("are merged by %s, and found by value afterwards", (_, collector) => {
    const counts = points().collect(collector);
    expect(counts).toEqual(
      new Map([
        [new Point(1, 2), 2],
        [new Point(2, 1), 1],
      ]),
    );
    expect([counts.get(new Point(1, 2)), counts.has(new Point(2, 1)), counts.has(new Point(0, 3))]).toEqual([
      2,
      true,
      false,
    ]);
  });

  test("stay honoured when the set is changed", () => {
    const set = points().collect(toSet());
    expect(set.add(new Point(2, 1)).size).toBe(2);
    expect([set.delete(new Point(1, 2)), set.delete(new Point(1, 2))]).toEqual([true, false]);
    const replacement = new Point(1, 2);
    expect([...set.add(replacement)][1]).toBe(replacement);
    set.clear();
    expect(set.has(replacement)).toBe(false);
    expect(Object.keys(set)).toEqual([]);
  });

  test("meet those that a factory's container already holds", () => {
    expect(points().collect(toCollection(() => new Set([new Point(2, 1)]))).size).toBe(2);
  });
});

describe("containers", () => {
  test("a factory's map decides which keys are equal, and need not be iterable", () => {
    const caseBlind = () => {
      const entries = new Map();
      const method = (name) => (key, value) => entries[name](key.toLowerCase(), value);
      return { get: method("get"), set: method("set"), has: method("has"), delete: method("delete") };
    };
    expect(
      Stream.of("a", "A")
        .collect(groupingBy(same, caseBlind, joining()))
        .get("a"),
    ).toBe("aA");
    expect(
      Stream.of("a", "A")
        .collect(toMap(same, same, add, caseBlind))
        .get("a"),
    ).toBe("aA");
  });

  test("toCollection uses add, or else push", () => {
    expect(`${Stream.of(1, 2).collect(toCollection(() => new StringJoiner("+")))}`).toBe("1+2");
    const stack = { items: [], push: (x) => stack.items.unshift(x) };
    expect(Stream.of(1, 2).collect(toCollection(() => stack)).items).toEqual([2, 1]);
  });

  test("unmodifiable results refuse every change", () => {
    const map = points().collect(toUnmodifiableMap(same, one, add));
    const set = Stream.of(1).collect(toUnmodifiableSet());
    for (const change of [() => map.set(1, 1), () => map.delete(1), () => map.clear(), () => set.add(2)]) {
      expect(change).toThrow(/the result of toUnmodifiable(Map|Set) cannot be changed/);
    }
    expect([map.size, set.size]).toEqual([2, 1]);
  });

  test("one that is full is a RangeError that names the limit", () => {
    expect(() => append("toList", { length: 2 ** 26 }, 0)).toThrow(/toList: .*2\^26/);
    const full = Object.defineProperty(new Set(["old"]), "size", { value: 2 ** 24 });
    expect(() => prepareFor("toSet", full, "new")).toThrow(/toSet: .*2\^24/);
    expect(() => prepareFor("toSet", full, "old")).not.toThrow();
  });
});

test.each([
  [() => groupingBy("team"), 'groupingBy: classifier must be a function, not "team"'],
  [() => groupingBy(same, toList), "groupingBy: downstream must be a Collector, not a function; call it"],
  [() => Stream.of({}).collect(groupingBy((p) => p.team)), "groupingBy: a key is undefined"],
  [() => Stream.of(1).collect(groupingBy(same, () => ({}), toList())), "mapFactory returned an object"],
  [() => Stream.of(1).collect(toCollection(() => null)), "toCollection: factory returned null"],
  [() => Stream.of(1).collect(flatMapping(same, toList())), "flatMapping: mapper returned 1"],
  [() => Stream.of(1, 2).collect(Collectors.maxBy((a, b) => a > b)), "maxBy: comparator returned false"],
  [() => toMap(same), "toMap: valueMapper must be a function"],
  [() => joining(1), "joining: delimiter must be a string, not 1"],
  [() => Collectors.reducing(0), "reducing: operator must be a function, not 0"],
  [() => Collector.of(one, same, add, "SORTED"), '"SORTED" is neither a finisher nor'],
])("bad input is a TypeError: %#", (act, message) => {
  expect(act).toThrow(TypeError);
  expect(act).toThrow(message);
});
