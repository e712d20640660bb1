import type { Builder } from "../ir/builder.js";
import type { Variable } from "../ir/ir.js";
import { MOST_ARGUMENTS, OPERATORS, type Operator } from "../ir/operators.js";
import { isBigint, power, toBoolean, toNumber } from "./arithmetic.js";
import { refuse } from "./refusal.js";

function requireArguments(name: string, args: Variable[], count: number): void {
  if (args.length < count) refuse(`calls \`${name}\` with too few arguments`);
}

function callMath(builder: Builder, name: string, args: Variable[]): Variable {
  const operator = name.slice("Math.".length) as Operator;
  const numbers = (count = args.length): Variable[] =>
    args.slice(0, count).map((arg) => toNumber(builder, arg));
  if (operator === "min" || operator === "max") {
    requireArguments(name, args, 1);
    return numbers().reduce((a, b) => builder.apply(operator, a, b));
  }
  if (operator === "hypot") {
    if (args.length > MOST_ARGUMENTS) refuse(`calls \`${name}\` with more than ${MOST_ARGUMENTS} arguments`);
    return builder.apply(operator, ...numbers());
  }
  const { length } = OPERATORS[operator].takes;
  requireArguments(name, args, length);
  const taken = numbers(length);
  return operator === "pow" ? power(builder, taken[0], taken[1]) : builder.apply(operator, ...taken);
}

function classify(builder: Builder, test: string, value: Variable): Variable {
  if (test === "isNaN") return builder.apply("not", builder.apply("===", value, value));
  if (test === "isInteger") return builder.apply("isInteger", value);
  const isBelow = (bound: number): Variable =>
    builder.apply("<", builder.apply("abs", value), builder.constant(bound));
  if (test === "isFinite") return isBelow(Infinity);
  const isSafe = builder.copy(builder.apply("isInteger", value));
  builder.branch(builder.copy(isSafe), () => builder.assign(isSafe, isBelow(2 ** 53)));
  return isSafe;
}

/** A call of one of the functions that `isPureFunction` knows. */
export function callBuiltin(builder: Builder, name: string, args: Variable[]): Variable {
  if (name.startsWith("Math.")) return callMath(builder, name, args);
  requireArguments(name, args, name.startsWith("BigInt.") ? 2 : 1);
  const [value, second] = args;
  const isBig = isBigint(builder, value);
  switch (name) {
    case "Number":
      return isBig ? builder.apply("bigintToNumber", value) : toNumber(builder, value);
    case "BigInt":
      return isBig ? value : builder.apply("numberToBigint", toNumber(builder, value));
    case "Boolean":
      return toBoolean(builder, value);
    case "BigInt.asIntN":
    case "BigInt.asUintN":
      if (!isBigint(builder, second))
        refuse(`passes a ${builder.types[second]} to \`${name}\`, which takes a bigint`);
      if (Number(builder.constantOf(value)) > 64) refuse(`calls \`${name}\` with more than 64 bits`);
      return builder.apply(name === "BigInt.asIntN" ? "asIntN" : "asUintN", toNumber(builder, value), second);
    case "isNaN":
    case "isFinite":
      return classify(builder, name, toNumber(builder, value));
    default:
      if (builder.types[value] !== "number") return builder.constant(false);
      return classify(builder, name.slice("Number.".length), value);
  }
}
