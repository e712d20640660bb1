// JavaScript's operators, as IR operators on known types.
import type { Builder } from "../ir/builder.js";
import type { Variable } from "../ir/ir.js";
import { isOperator } from "../ir/operators.js";
import { refuse } from "./refusal.js";

const MIXES_TYPES = "mixes a bigint with a number, which throws; convert one with BigInt() or Number()";
/** A greater power of anything but 0, 1 and -1 leaves 64 bits. */
const LARGEST_EXPONENT = 64n;

export const isBigint = (builder: Builder, value: Variable): boolean => builder.types[value] === "bigint";

export function toNumber(builder: Builder, value: Variable): Variable {
  if (isBigint(builder, value)) refuse(MIXES_TYPES);
  return builder.types[value] === "boolean" ? builder.apply("booleanToNumber", value) : value;
}

export function toBoolean(builder: Builder, value: Variable): Variable {
  if (isBigint(builder, value))
    return builder.apply("not", builder.apply("big===", value, builder.constant(0n)));
  return builder.types[value] === "number" ? builder.apply("isTruthy", value) : value;
}

export function power(builder: Builder, base: Variable, exponent: Variable): Variable {
  return builder.constantOf(exponent) === 2
    ? builder.apply("*", base, base)
    : builder.apply("pow", base, exponent);
}

function constantPower(builder: Builder, base: Variable, exponent: bigint): Variable {
  if (exponent <= 1n) return exponent === 1n ? base : builder.constant(1n);
  const root = constantPower(builder, base, exponent / 2n);
  const square = builder.apply("big*", root, root);
  return exponent % 2n === 0n ? square : builder.apply("big*", square, base);
}

function bigintPower(builder: Builder, base: Variable, exponent: Variable): Variable {
  const known = builder.constantOf(exponent) as bigint | undefined;
  if (known !== undefined && known >= 0n && known <= 2n * LARGEST_EXPONENT)
    return constantPower(builder, base, known);
  const [zero, one, largest] = [0n, 1n, LARGEST_EXPONENT].map((value) => builder.constant(value));
  builder.bailUnless(builder.apply("big<=", zero, exponent));
  builder.bailUnless(builder.apply("big<=", exponent, largest));
  const [result, left] = [builder.copy(one), builder.copy(exponent)];
  builder.enclose("loop", (label) => {
    builder.branch(builder.apply("big===", builder.copy(left), zero), () => builder.breakTo(label));
    builder.assign(result, builder.apply("big*", builder.copy(result), base));
    builder.assign(left, builder.apply("big-", builder.copy(left), one));
  });
  return result;
}

/** Brings a bigint and a number to one type without changing either value. */
function comparable(builder: Builder, a: Variable, b: Variable): [Variable, Variable] {
  if (isBigint(builder, a) === isBigint(builder, b)) {
    return isBigint(builder, a) ? [a, b] : [toNumber(builder, a), toNumber(builder, b)];
  }
  if (isBigint(builder, b)) return comparable(builder, b, a).reverse() as [Variable, Variable];
  const number = toNumber(builder, b);
  if (Number.isSafeInteger(builder.constantOf(number))) return [a, builder.apply("numberToBigint", number)];
  // Rounding keeps the order, so only a tie needs the bigint to be exact.
  const rounded = builder.apply("bigintToNumber", a);
  builder.branch(builder.apply("===", rounded, number), () => builder.apply("exactNumber", a));
  return [rounded, number];
}

function compare(builder: Builder, operator: "<" | "<=" | "===", a: Variable, b: Variable): Variable {
  const [left, right] = comparable(builder, a, b);
  return builder.apply(isBigint(builder, left) ? `big${operator}` : operator, left, right);
}

export function binary(builder: Builder, operator: string, a: Variable, b: Variable): Variable {
  switch (operator) {
    case "<":
    case "<=":
      return compare(builder, operator, a, b);
    case ">":
      return compare(builder, "<", b, a);
    case ">=":
      return compare(builder, "<=", b, a);
    case "==":
      return compare(builder, "===", a, b);
    case "===":
      return builder.types[a] === builder.types[b] ? compare(builder, "===", a, b) : builder.constant(false);
    case "!=":
    case "!==":
      return builder.apply("not", binary(builder, operator.replace("!", "="), a, b));
  }
  const areBigints = isBigint(builder, a) && isBigint(builder, b);
  const [left, right] = areBigints ? [a, b] : [toNumber(builder, a), toNumber(builder, b)];
  if (operator === "**") return (areBigints ? bigintPower : power)(builder, left, right);
  const name = areBigints ? `big${operator}` : operator;
  if (!isOperator(name))
    refuse(`uses \`${operator}\`${areBigints ? " on bigints" : ""}, which does not compile`);
  return builder.apply(name, left, right);
}

export function unary(builder: Builder, operator: string, value: Variable): Variable {
  const isBig = isBigint(builder, value);
  if (operator === "+") return toNumber(builder, value);
  if (operator === "~") return binary(builder, "^", value, builder.constant(isBig ? -1n : -1));
  return isBig
    ? builder.apply("big-", builder.constant(0n), value)
    : builder.apply("negate", toNumber(builder, value));
}
