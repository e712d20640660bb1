import { cases, forKinds } from "./kinds.js";

/** `O` stands for an optional, full or empty. */
const shared = `
  list(O.isPresent(), O.isEmpty(), O.toString(), O.hashCode(), O.stream().toArray())
  { O.ifPresent(x => log("a", x)); O.ifPresentOrElse(x => log("b", x), () => note("else")); return null; }
  O.orElseThrow()
  O.orElseThrow(() => stateError("mine"))`;

const primitive = `
  O.getAsKind()
  list(O.orElse(#2), O.orElseGet(() => log("g", #3)))
  list(O.equals(OptionalKind.of(-#7)), O.equals(OptionalKind.empty()), O.equals(Optional.empty()), O.equals(null))`;

const object = `
  O.get()
  list(O.orElse("b"), O.orElse(null), O.orElseGet(() => log("g", "c")))
  list(O.filter(s => len(s) > 1), O.filter(s => len(s) > 5), O.map(s => len(s)), O.map(s => null))
  list(O.flatMap(s => Optional.of(s + s)), O.flatMap(s => Optional.empty()), O.or(() => Optional.of(log("or ", "b"))))
  O.flatMap(s => null)
  O.or(() => null)
  O.map(null)
  list(O.equals(Optional.of("fig")), O.equals(Optional.empty()), O.equals("fig"))`;

const others = `
  Optional.of(null)
  list(Optional.ofNullable(null), Optional.ofNullable(0), Optional.ofNullable(""), Optional.ofNullable(false))
  list(Optional.of(true).hashCode(), Optional.of(0.5).hashCode(), Optional.of(Optional.of(-1n)).hashCode(), OptionalDouble.of(NaN).hashCode())
  list(OptionalDouble.of(NaN).equals(OptionalDouble.of(NaN)), OptionalDouble.of(0.0).equals(OptionalDouble.of(-0.0)))
  DoubleStream.of(0.001, 0.00025, -0.0, 9999999, 1e7, 1.5e300, NaN, -Infinity).mapToObj(x => OptionalDouble.of(x).toString()).toList()`;

const on = (text, optionals) => optionals.map((optional) => text.replace(/\bO\b/g, optional)).join("\n");

export const optionalCases = [
  ...forKinds(on(shared + primitive, ["OptionalKind.of(-#7)", "OptionalKind.empty()"])),
  ...cases(on(shared + object, ['Optional.of("fig")', "noWords().findFirst()"])),
  ...cases(others),
];
