import { cases, forKinds } from "./kinds.js";

/** Every overload. `C.` stands for `Collectors.`. */
const collectors = [
  ...cases(`
    C.toList()
    C.toUnmodifiableList()
    C.toSet()
    C.toUnmodifiableSet()
    C.toCollection(() => list())
    C.joining()
    C.joining(", ")
    C.joining(", ", "[", "]")
    C.counting()
    C.minBy(byLength())
    C.maxBy(byLength())
    C.reducing((a, b) => b + a)
    C.reducing("", (a, b) => b + a)
    C.reducing(1, s => len(s), (a, b) => a * b)
    C.mapping(s => len(s), C.toList())
    C.flatMapping(s => len(s) > 3 ? null : chars(s).boxed(), C.toList())
    C.filtering(s => len(s) > 4, C.toList())
    C.collectingAndThen(C.joining(), s => len(s))
    C.teeing(C.counting(), C.joining(), (n, s) => list(n, s))
    C.groupingBy(s => len(s))
    C.groupingBy(s => len(s), C.filtering(s => s.startsWith("p"), C.toList()))
    C.groupingBy(s => len(s), () => newMap(), C.groupingBy(s => s.charAt(0), C.counting()))
    C.groupingBy(s => Optional.of(len(s)), C.counting())
    C.groupingByConcurrent(s => len(s))
    C.groupingByConcurrent(s => len(s), C.toSet())
    C.groupingByConcurrent(s => len(s), () => newMap(), C.joining("+"))
    C.partitioningBy(s => len(s) > 3)
    C.partitioningBy(s => len(s) > 9, C.counting())
    C.toMap(s => s, s => len(s))
    C.toMap(s => len(s), s => s, (a, b) => a + b)
    C.toMap(s => len(s), s => s, (a, b) => null)
    C.toMap(s => len(s), s => s, (a, b) => b, () => newMap())
    C.toUnmodifiableMap(s => s, s => len(s))
    C.toUnmodifiableMap(s => len(s), s => s, (a, b) => a)
    C.toConcurrentMap(s => s, s => len(s))
    C.toConcurrentMap(s => len(s), s => s, (a, b) => a + b)
    C.toConcurrentMap(s => len(s), s => s, (a, b) => b, () => newMap())
    Collector.of(() => new StringJoiner("/"), (j, s) => j.add(s), (a, b) => a.merge(b), j => j.toString())`),
  ...forKinds(`
    C.summingKind(s => len(s))
    C.averagingKind(s => len(s))
    C.summarizingKind(s => len(s))`),
];

const nulls = `
  Stream.of("a", null).collect(C.toList())
  Stream.of("a", null).collect(C.toSet())
  Stream.of("a", null).collect(C.joining())
  Stream.of("a", null).collect(C.toUnmodifiableList())
  Stream.of("a", null).collect(C.toUnmodifiableSet())
  Stream.of("a").collect(C.groupingBy(s => null))
  Stream.of("a").collect(C.toMap(s => null, s => s))
  Stream.of("a").collect(C.toMap(s => s, s => null))
  Stream.of("a").collect(C.toConcurrentMap(s => null, s => s))
  Stream.of("a").collect(C.toUnmodifiableMap(s => null, s => s))
  Stream.of("a", "b").collect(C.reducing((a, b) => null))
  Stream.of(1, 2).collect(C.toMap(n => "a", n => n))
  words().collect(C.toUnmodifiableList()).push("a")
  words().collect(C.toUnmodifiableSet()).add("a")
  words().collect(C.groupingBy(s => Optional.of(len(s)))).get(Optional.of(5))`;

const uses = (collector) => [
  `words().collect(${collector})`,
  `noWords().collect(${collector})`,
  `inHalves(words().limit(3), words().skip(3), ${collector})`,
];

export const collectorCases = [...collectors.flatMap(uses), ...cases(nulls)].map((source) =>
  source.replace(/\bC\./g, "Collectors."),
);
