import { cases, forKinds } from "./kinds.js";

const streams = `
  noWords().toList()
  Stream.of("a", null).toList()
  list(Stream.ofNullable("a").toList(), Stream.ofNullable(null).toList())
  Stream.builder().add("a").add(1).build().toList()
  Stream.generate(() => "a").limit(2).toList()
  Stream.iterate("a", s => s + "b").limit(3).toList()
  Stream.iterate("a", s => len(s) < 4, s => s + "b").toList()
  Stream.concat(words().limit(2), words().skip(6)).toList()
  words().filter(s => s.startsWith("p")).map(s => s.toUpperCase()).toArray()
  words().flatMap(s => len(s) > 3 ? null : Stream.of(s, s + s)).toList()
  words().mapMulti((s, emit) => { if (len(s) === 3) { emit(s); emit(len(s)); } }).toList()
  words().distinct().toList()
  Stream.of("a", null, "a", null).distinct().toList()
  Stream.of(Optional.of("a"), Optional.empty(), Optional.of("a"), Optional.empty()).distinct().toList()
  words().takeWhile(s => len(s) < 5).toList()
  words().dropWhile(s => len(s) < 5).toList()
  words().parallel().map(s => len(s)).toList()
  words().sequential().unordered().count()
  words().reduce("", (a, b) => b + a)
  list(words().reduce((a, b) => b + a), noWords().reduce((a, b) => b + a))
  words().reduce(0, (n, s) => n + len(s), (a, b) => a + b)
  words().collect(() => list(), (l, s) => l.push(s), (a, b) => fail("combined"))
  list(words().min(byLength()), words().max(byLength()), noWords().max(byLength()))
  list(words().findFirst(), words().findAny(), noWords().findFirst())
  Stream.of(null, "a").findFirst()
  list(words().anyMatch(s => len(s) > 4), words().allMatch(s => len(s) > 3), words().noneMatch(s => len(s) > 5))
  list(noWords().anyMatch(s => true), noWords().allMatch(s => false), noWords().noneMatch(s => true))
  take(words().iterator(), 9)
  { const s = words(); s.count(); return s.toList(); }
  { const s = words(); s.iterator(); return s.iterator(); }
  { const s = words(); Stream.concat(s, noWords()); return s.count(); }
  words().map(null).count()`;

const crossings = `
  words().mapToKind(s => toKind(len(s))).toArray()
  words().limit(2).flatMapToKind(s => KindStream.of(toKind(len(s)), #1)).toArray()
  words().limit(2).mapMultiToKind((s, emit) => { emit(toKind(len(s))); emit(#1); }).toArray()
  words().sorted(Comparator.comparingKind(s => -len(s))).toList()
  words().sorted(byLength().thenComparingKind(s => -s.indexOf("p"))).toList()`;

const orders = String.raw`
  words().sorted().toList()
  Stream.of(6, 28, 100, -1).sorted().toList()
  Stream.of(NaN, 0.0, 1.0, -0.0, -Infinity).sorted().toList()
  Stream.of(true, false).sorted().toList()
  Stream.of("\uff5e", "\ud83d\ude00", "z", "Z", "").sorted().toList()
  words().sorted(Comparator.naturalOrder()).toList()
  words().sorted(Comparator.reverseOrder()).toList()
  words().sorted(byLength()).toList()
  words().sorted(byLength().reversed()).toList()
  words().sorted(byLength().thenComparing(Comparator.reverseOrder())).toList()
  words().sorted(byLength().thenComparing(s => s.substring(1)).reversed()).toList()
  words().sorted(byLength().thenComparing(s => s.substring(1), Comparator.reverseOrder())).toList()
  words().sorted(Comparator.comparing(s => s.substring(2), byLength())).toList()
  Stream.of("b", null, "a").sorted(Comparator.nullsFirst(Comparator.naturalOrder())).toList()
  Stream.of("b", null, "a").sorted(Comparator.nullsLast(null)).toList()
  Stream.of("b", "_", "A", "a", "B", "ab", "\u00df", "SS", "\u0130", "i", "\u0131", "\u03c2", "\u03a3").sorted(caseInsensitive()).toList()
  Stream.of("\ud801\udc28b", "\uff5e", "\ud801\udc00a", "\u1f88b", "\u1f80a").sorted(caseInsensitive()).toList()`;

const texts = String.raw`
  split("a,b,,c,,", ",").toList()
  split(",a", ",").toList()
  split(",,", ",").toList()
  split("", ",").toList()
  split("", "").toList()
  split("abc", "").toList()
  split("abc", "x").toList()
  split(" a  b ", "\\s+").toList()
  split("a1b22c", "(\\d)").toList()
  split("OneTwo", "(?=[A-Z])").toList()
  split("axxb", "x*").toList()
  lines("a\nb\r\nc\rd").toList()
  lines("\n\r\r\n\na\n").toList()
  list(lines("").count(), lines("\r").count(), lines("a\u2028b\f").count())
  chars("a\ud83d\ude00").toArray()
  codePoints("a\ud83d\ude00\ude00\ud83d").toArray()
  new StringJoiner(", ", "[", "]").add("a").add("").add(null).toString()
  list(new StringJoiner("-", "<", ">").toString(), new StringJoiner("-").setEmptyValue("none").toString(), new StringJoiner("-").setEmptyValue("none").add("").length())
  new StringJoiner("-").add("a").merge(new StringJoiner("+", "(", ")").add("b").add("c")).merge(new StringJoiner("")).toString()`;

export const objectCases = [...cases(streams), ...forKinds(crossings), ...cases(orders), ...cases(texts)];
