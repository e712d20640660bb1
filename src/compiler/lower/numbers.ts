import type { NumberOperator } from "../ir/operators.js";
import { constantIn, type Fact, isBetween, isInt32, isSafeInteger } from "../ranges/fact.js";
import { factOfNumberOperator } from "../ranges/numbers.js";
import type { MachineWriter, Register } from "./machine.js";
import { divide, remainder } from "./remainder.js";
import {
  equalityOperands,
  fromBoolean,
  fromBoth,
  fromDouble,
  fromInt32,
  isNotInteger,
  isPlainInt32,
  type Lowered,
} from "./values.js";

type Value = Lowered<number>;

const ARITHMETIC = { "+": "add", "-": "sub", "*": "mul" } as const;
const BITWISE = {
  "&": "and",
  "|": "or",
  "^": "xor",
  "<<": "shl",
  ">>": "shr_s",
  ">>>": "shr_u",
  imul: "mul",
} as const;
const INT_COMPARISONS = { "<": "i32.lt_s", "<=": "i32.le_s", "===": "i32.eq" } as const;
const DOUBLE_COMPARISONS = { "<": "f64.lt", "<=": "f64.le", "===": "f64.eq" } as const;

/** How far `a + sign * b` is from the input, where `a` is near it and `b` is constant. */
function shiftOf(a: Value, b: Value, sign: number): number | undefined {
  const known = constantIn(b.fact);
  return a.shift === undefined || known === undefined ? undefined : a.shift + sign * known;
}

/** A product of ints that may be too large to be exact, but is not if both are within 2^26, as most are. */
function largeProduct(code: MachineWriter, a: Value, b: Value, double: Register, fact: Fact<number>): Value {
  const [left, right] = [a, b].map(({ low }) => code.compute("i32.add", low, code.i32(2 ** 26)));
  const highBits = code.compute("i32.shr_u", code.compute("i32.or", left, right), code.i32(27));
  const low = code.copy(code.compute("i32.mul", a.low, b.low));
  code.correct(
    low,
    code.compute("i32.lt_s", code.i32(0), highBits),
    () => fromDouble(code, double, fact).low,
  );
  return { fact, low, rest: double };
}

function arithmetic(
  code: MachineWriter,
  operator: keyof typeof ARITHMETIC,
  a: Value,
  b: Value,
  fact: Fact<number>,
): Value {
  const double = code.compute(`f64.${ARITHMETIC[operator]}`, a.rest, b.rest);
  // Past 2^53 a double rounds, and its low bits are no longer those of the integer result.
  if (!isSafeInteger(fact)) {
    const areInts = operator === "*" && isInt32(a.fact) && isInt32(b.fact);
    return areInts ? largeProduct(code, a, b, double, fact) : fromDouble(code, double, fact);
  }
  const result = fromBoth(code, code.compute(`i32.${ARITHMETIC[operator]}`, a.low, b.low), double, fact);
  if (operator === "*") return result;
  return { ...result, shift: operator === "-" ? shiftOf(a, b, -1) : (shiftOf(a, b, 1) ?? shiftOf(b, a, 1)) };
}

function round(code: MachineWriter, value: Register): Register {
  const above = code.compute("f64.ceil", value);
  const isTooFar = code.compute("f64.lt", value, code.compute("f64.sub", above, code.f64(0.5)));
  return code.compute("select", code.compute("f64.sub", above, code.f64(1)), above, isTooFar);
}

const isNonZero = (code: MachineWriter, { fact, low, rest, nonZero }: Value): Register =>
  isInt32(fact)
    ? code.not(code.compute("i32.eq", nonZero ?? low, code.i32(0)))
    : code.compute("f64.lt", code.f64(0), code.compute("f64.abs", rest));

/** A power of -1 with an integer exponent is exact on every host, and is how series alternate. */
function alternatingSign(code: MachineWriter, exponent: Value): Register {
  const isEven = code.compute("i32.eq", code.compute("i32.and", exponent.low, code.i32(1)), code.i32(0));
  return code.compute("select", code.f64(1), code.f64(-1), isEven);
}

function doubleResult(code: MachineWriter, operator: NumberOperator, args: Value[]): Register {
  const [a, b] = args;
  switch (operator) {
    case "/":
      return divide(code, a, b);
    case "negate":
      return code.compute("f64.neg", a.rest);
    case "round":
      return round(code, a.rest);
    case "sign":
      return code.compute(
        "select",
        code.compute("f64.copysign", code.f64(1), a.rest),
        a.rest,
        isNonZero(code, a),
      );
    case "abs":
    case "sqrt":
    case "floor":
    case "ceil":
    case "trunc":
    case "fround":
      return code.compute(`f64.${operator}`, a.rest);
    case "min":
    case "max":
      return code.compute(`f64.${operator}`, a.rest, b.rest);
  }
  const isAlternating =
    operator === "pow" && constantIn(a.fact) === -1 && isBetween(b.fact, -Number.MAX_VALUE, Number.MAX_VALUE);
  if (isAlternating) return alternatingSign(code, b);
  return code.call(
    operator,
    args.map(({ rest }) => rest),
  );
}

/** The operators that have a quicker form for 32-bit arguments. */
function integerResult(code: MachineWriter, operator: NumberOperator, [a, b]: Value[]): Register | undefined {
  if (operator === "min" || operator === "max") return code.compute(`i32.${operator}`, a.low, b.low);
  if (operator !== "negate" && operator !== "abs") return undefined;
  const negated = code.compute("i32.sub", code.i32(0), a.low);
  return operator === "abs" ? code.compute("i32.max", a.low, negated) : negated;
}

export function lowerNumberOperator(code: MachineWriter, operator: NumberOperator, args: Value[]): Lowered {
  const [a, b] = args;
  const fact = factOfNumberOperator(
    operator,
    args.map((arg) => arg.fact),
  );
  const areInts = args.every((arg) => isInt32(arg.fact));
  if (a?.fact.isWhole && ["floor", "ceil", "trunc", "round"].includes(operator)) return a;
  if (operator === "|" && constantIn(b.fact) === 0 && isPlainInt32(a.fact)) return a;
  switch (operator) {
    case "+":
    case "-":
    case "*":
      return arithmetic(code, operator, a, b, fact);
    case "%":
      return remainder(code, a, b, fact);
    case "&":
    case "|":
    case "^":
    case "<<":
    case ">>":
    case ">>>":
    case "imul":
      return fromInt32(code, code.compute(`i32.${BITWISE[operator]}`, a.low, b.low), fact);
    case "clz32":
      return fromInt32(code, code.compute("i32.clz", a.low), fact);
    case "booleanToNumber":
      return fromInt32(code, code.compute("bool.to_i32", a.low), fact);
    case "<":
    case "<=":
    case "===":
      if (areInts)
        return fromBoolean(
          code.compute(
            INT_COMPARISONS[operator],
            ...(operator === "===" ? equalityOperands(a, b) : [a.low, b.low]),
          ),
          fact,
        );
      return fromBoolean(code.compute(DOUBLE_COMPARISONS[operator], a.rest, b.rest), fact);
    case "not":
      return fromBoolean(code.not(a.low), fact);
    case "isTruthy":
      return fromBoolean(isNonZero(code, a), fact);
    case "isInteger":
      return fromBoolean(code.not(isNotInteger(code, a)), fact);
  }
  const double = doubleResult(code, operator, args);
  const low = areInts ? integerResult(code, operator, args) : undefined;
  return low === undefined ? fromDouble(code, double, fact) : fromBoth(code, low, double, fact);
}
