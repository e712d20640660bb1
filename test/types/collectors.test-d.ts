import {
  Collector,
  Collectors,
  Comparator,
  Functions,
  type IntSummaryStatistics,
  type Optional,
  type Stream,
} from "madhava";
import { expectTypeOf, test } from "vitest";

interface Person {
  name: string;
  team: "red" | "blue";
  age: number;
  skills: string[];
}
type Team = Person["team"];
declare const staff: Stream<Person>;
declare const words: Stream<string>;
const { collectingAndThen, counting, filtering, flatMapping, groupingBy, joining, mapping } = Collectors;
const { maxBy, partitioningBy, reducing, teeing, toCollection, toList, toMap, toSet } = Collectors;

test("containers take the type of the stream's elements", () => {
  const list = staff.collect(toList());
  expectTypeOf(list).toEqualTypeOf<Person[]>();
  const set = words.collect(Collectors.toUnmodifiableSet());
  expectTypeOf(set).toEqualTypeOf<ReadonlySet<string>>();
  const own = words.collect(toCollection(() => new Set<string>()));
  expectTypeOf(own).toEqualTypeOf<Set<string>>();
});

test("groupingBy infers through its downstream collector", () => {
  const lists = staff.collect(groupingBy((p) => p.team));
  expectTypeOf(lists).toEqualTypeOf<Map<Team, Person[]>>();
  const sets = staff.collect(groupingBy((p) => p.team, toSet()));
  expectTypeOf(sets).toEqualTypeOf<Map<Team, Set<Person>>>();
  const counts = staff.collect(groupingBy((p) => p.team, counting()));
  expectTypeOf(counts).toEqualTypeOf<Map<Team, number>>();
  const own = staff.collect(
    groupingBy(
      (p) => p.age,
      () => new Map<number, Person[]>(),
      toList(),
    ),
  );
  expectTypeOf(own).toEqualTypeOf<Map<number, Person[]>>();
  const ages = staff.collect(
    Collectors.groupingByConcurrent(
      (p) => p.team,
      Collectors.summarizingInt((p) => p.age),
    ),
  );
  expectTypeOf(ages).toEqualTypeOf<Map<Team, IntSummaryStatistics>>();
});

test("mapping hands its result type on", () => {
  const plain = staff.collect(mapping((p) => p.name, toList()));
  expectTypeOf(plain).toEqualTypeOf<string[]>();
  const names = staff.collect(
    groupingBy(
      (p) => p.team,
      mapping((p) => p.name, toList()),
    ),
  );
  expectTypeOf(names).toEqualTypeOf<Map<Team, string[]>>();
  const text = staff.collect(
    groupingBy(
      (p) => p.team,
      mapping((p) => p.name, joining(", ")),
    ),
  );
  expectTypeOf(text).toEqualTypeOf<Map<Team, string>>();
  const skills = staff.collect(
    groupingBy(
      (p) => p.team,
      flatMapping((p) => p.skills, toSet()),
    ),
  );
  expectTypeOf(skills).toEqualTypeOf<Map<Team, Set<string>>>();
  const lengths = staff.collect(
    mapping(
      (p) => p.name,
      groupingBy((name) => name.length),
    ),
  );
  expectTypeOf(lengths).toEqualTypeOf<Map<number, string[]>>();
});

test("collectors nest to any depth", () => {
  const nested = staff.collect(
    groupingBy(
      (p) => p.team,
      groupingBy(
        (p) => p.age,
        filtering(
          (p) => p.age > 30,
          mapping((p) => p.name, toSet()),
        ),
      ),
    ),
  );
  expectTypeOf(nested).toEqualTypeOf<Map<Team, Map<number, Set<string>>>>();
  const oldest = staff.collect(
    groupingBy(
      (p) => p.team,
      collectingAndThen(maxBy(Comparator.comparing((p) => p.age)), (best) => best.get().name),
    ),
  );
  expectTypeOf(oldest).toEqualTypeOf<Map<Team, string>>();
  const first = staff.collect(collectingAndThen(toList(), (list) => list[0]));
  expectTypeOf(first).toEqualTypeOf<Person>();
  const both = staff.collect(
    teeing(
      Collectors.summingLong((p) => p.age),
      toList(),
      (sum, list) => ({ sum, list }),
    ),
  );
  expectTypeOf(both).toEqualTypeOf<{ sum: bigint; list: Person[] }>();
});

test("a partition always has both keys", () => {
  const parts = staff.collect(partitioningBy((p) => p.age > 30));
  expectTypeOf(parts.get(true)).toEqualTypeOf<Person[]>();
});

test("toMap infers keys and values", () => {
  const byName = staff.collect(toMap((p) => p.name, Functions.identity()));
  expectTypeOf(byName).toEqualTypeOf<Map<string, Person>>();
  const tally = words.collect(
    toMap(
      Functions.identity(),
      () => 1,
      (a, b) => a + b,
    ),
  );
  expectTypeOf(tally).toEqualTypeOf<Map<string, number>>();
  const oldest = staff.collect(
    toMap(
      (p) => p.team,
      (p) => p,
      Functions.maxBy(Comparator.comparing((p) => p.age)),
    ),
  );
  expectTypeOf(oldest).toEqualTypeOf<Map<Team, Person>>();
});

test("reducing infers in all three forms", () => {
  const longest = words.collect(reducing((a, b) => (a.length < b.length ? b : a)));
  expectTypeOf(longest).toEqualTypeOf<Optional<string>>();
  const text = words.collect(reducing("", (a, b) => a + b));
  expectTypeOf(text).toEqualTypeOf<string>();
  const years = staff.collect(
    reducing(
      0,
      (p) => p.age,
      (a, b) => a + b,
    ),
  );
  expectTypeOf(years).toEqualTypeOf<number>();
});

test("Collector.of infers, and unknown stands for any container", () => {
  const letters = words.collect(
    Collector.of(
      () => ({ n: 0 }),
      (tally, word) => {
        tally.n += word.length;
      },
      (a, b) => ({ n: a.n + b.n }),
      (tally) => tally.n,
    ),
  );
  expectTypeOf(letters).toEqualTypeOf<number>();
  expectTypeOf<Collector<string, string[], number>>().toExtend<Collector<string, unknown, number>>();
});

test("a collector for other elements is refused", () => {
  expectTypeOf<Collector<string, unknown, number>>().not.toExtend<
    Collector<string | null, unknown, number>
  >();
  // @ts-expect-error: the elements are strings
  words.collect(groupingBy((p: Person) => p.team));
  // @ts-expect-error: a name is not a number
  staff.collect(Collectors.summingInt((p) => p.name));
});
