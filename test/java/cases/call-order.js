import { cases, forKinds } from "./kinds.js";

const SOURCE = `KindStream.of(#3, #1, #4, #1, #5).peek(x => log("s", x))`;
const PEEK = `peek(x => log("p", x))`;

const tails = cases(`
  map(x => log("m", x) * #2).filter(x => log("f", x) > #2).sum()
  filter(x => log("f", x) > #3).findFirst()
  allMatch(x => log("t", x) < #4)
  anyMatch(x => log("t", x) > #3)
  noneMatch(x => log("t", x) < #3)
  limit(2).${PEEK}.sum()
  limit(0).sum()
  skip(1).${PEEK}.limit(2).sum()
  takeWhile(x => log("t", x) < #4).${PEEK}.sum()
  dropWhile(x => log("d", x) < #4).${PEEK}.sum()
  distinct().${PEEK}.limit(3).sum()
  sorted().${PEEK}.limit(2).sum()
  sorted().${PEEK}.anyMatch(x => x > #2)
  limit(3).sorted().${PEEK}.sum()
  flatMap(x => KindStream.of(x, -x).peek(y => log("i", y))).${PEEK}.limit(3).sum()
  limit(2).flatMap(x => KindStream.of(x, -x).onClose(() => log("c", x))).${PEEK}.sum()
  flatMap(x => KindStream.iterate(x, y => log("n", y) + #1).onClose(() => note("c"))).anyMatch(x => x > #4)
  mapMulti((x, emit) => { emit(x); note("between"); emit(-x); }).limit(3).${PEEK}.sum()
  mapMulti((x, emit) => { emit(x); emit(-x); }).${PEEK}.limit(3).sum()
  mapMulti((x, emit) => { emit(x); emit(-x); }).takeWhile(x => log("t", x) > #0).sum()
  reduce((a, b) => log("r", a) + b)
  boxed().map(x => log("o", x)).mapToKind(x => x).${PEEK}.limit(2).sum()
  peek(x => { if (x > #3) fail("thrown"); }).${PEEK}.sum()`);

const whole = `
  { ${SOURCE}.forEach(x => log("e", x)); return null; }
  { ${SOURCE}.sorted().forEachOrdered(x => log("e", x)); return null; }
  { ${SOURCE}.sorted(); return null; }
  { const i = ${SOURCE}.filter(x => x > #1).iterator(); note("made"); take(i, 1); note("took"); return take(i, 1); }
  KindStream.iterate(#0, x => log("n", x) + #1).${PEEK}.limit(3).sum()
  KindStream.iterate(#0, x => log("h", x) < #2, x => log("n", x) + #1).${PEEK}.sum()
  KindStream.iterate(#0, x => log("h", x) < #9, x => log("n", x) + #1).limit(2).sum()
  KindStream.generate(() => log("g", #1)).skip(1).limit(2).sum()
  KindStream.concat(${SOURCE}.limit(2), KindStream.generate(() => log("g", #1))).${PEEK}.limit(3).sum()
  KindStream.concat(KindStream.of(#7), ${SOURCE}.sorted()).findFirst()
  { const s = KindStream.of(#1).onClose(() => note("a")).map(x => x).onClose(() => note("b")); s.sum(); note("ended"); s.close(); s.close(); return null; }`;

const objects = `
  Stream.of("x1", "y1", "y2").map(s => log("map ", s).toUpperCase()).anyMatch(s => log("match ", s).startsWith("Y"))
  Stream.of("a").map(s => log("m", s)).sorted((a, b) => len(log("c", a))).toList()
  words().peek(s => log("", s)).distinct().skip(3).limit(2).peek(s => note("out")).toList()
  words().peek(s => log("", s)).limit(3).sorted().peek(s => log("p", s)).findFirst()
  words().flatMap(s => chars(s).boxed().onClose(() => log("c", s))).peek(c => log("", c)).limit(5).toList()
  words().flatMap(s => Stream.of(s).onClose(() => note("closed"))).peek(s => fail("thrown")).toList()
  words().mapMulti((s, emit) => { emit(s); emit(len(s)); note("after"); }).peek(s => log("", s)).findFirst()
  words().limit(3).max((a, b) => len(log("a", a)) - len(log("b", b)))
  words().limit(3).min((a, b) => len(log("a", a)) - len(log("b", b)))
  words().limit(2).peek(s => log("", s)).collect(() => { note("supply"); return list(); }, (l, s) => note("add"), (a, b) => note("combine"))
  words().limit(2).collect(Collectors.toMap(s => log("k", s), s => log("v", s)))
  words().limit(3).collect(Collectors.groupingBy(s => log("k", len(s)), Collectors.mapping(s => log("m", s), Collectors.counting())))
  words().limit(2).collect(Collectors.flatMapping(s => Stream.of(s).onClose(() => log("c", s)), Collectors.mapping(s => log("m", s), Collectors.counting())))
  words().limit(2).collect(Collectors.teeing(Collectors.summingInt(s => len(log("a", s))), Collectors.summingInt(s => len(log("b", s))), (a, b) => a + b))
  attempt(() => words().onClose(() => fail("first")).onClose(() => note("second")).close())
  attempt(() => words().onClose(() => fail("first")).onClose(() => fail("second")).onClose(() => note("third")).close())
  attempt(() => Stream.concat(words().onClose(() => fail("a")), words().onClose(() => note("b"))).onClose(() => note("c")).close())
  { const s = words(); s.mapToInt(x => 1).onClose(() => note("late")); s.close(); return null; }
  { const s = words(); s.close(); return s.onClose(() => note("late")).count(); }`;

export const callOrderCases = [
  ...tails.flatMap((tail) => forKinds(`${SOURCE}.${tail}`)),
  ...forKinds(whole),
  ...cases(objects),
];
