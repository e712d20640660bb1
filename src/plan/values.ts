import { describe } from "../util/errors.js";
import { INT_MAX, INT_MIN, type Kind, LONG_MAX, LONG_MIN } from "./kinds.js";

function notANumber(value: unknown, operation: string): TypeError {
  const remedy =
    value === undefined || value === null
      ? "return a number for every element, or filter such elements out"
      : "convert it first, for example with Number()";
  return new TypeError(`${operation}: ${describe(value)} is not a number; ${remedy}`);
}

/** Checks a value that enters an `IntStream`: a whole number or bigint that fits in 32 bits. */
export function enterInt(value: unknown, operation: string): number {
  return typeof value === "number" && (value | 0) === value ? value | 0 : enterUnusualInt(value, operation);
}

function enterUnusualInt(value: unknown, operation: string): number {
  if (typeof value !== "number" && typeof value !== "bigint") throw notANumber(value, operation);
  if (typeof value === "bigint" && value >= INT_MIN && value <= INT_MAX) return Number(value);
  const isMapping = /ToInt$/.test(operation);
  const instead = (kind: string): string => (isMapping ? operation.replace(/Int$/, kind) : `a ${kind}Stream`);
  let remedy = `use ${instead("Double")}`;
  if (typeof value === "bigint" || Number.isSafeInteger(value)) remedy = `use ${instead("Long")}`;
  else if (Math.abs(value) <= INT_MAX) remedy = `round it, or ${remedy}`;
  throw new RangeError(`${operation}: ${describe(value)} is not a 32-bit integer; ${remedy}`);
}

/** Checks a value that enters a `LongStream`: a bigint that fits in 64 bits, or a safe integer. */
export function enterLong(value: unknown, operation: string): bigint {
  if (typeof value === "bigint") {
    if (value >= LONG_MIN && value <= LONG_MAX) return value;
    throw new RangeError(
      `${operation}: ${value}n is not a 64-bit integer; wrap it with BigInt.asIntN(64, …), or use doubles`,
    );
  }
  if (typeof value !== "number") throw notANumber(value, operation);
  if (Number.isSafeInteger(value)) return BigInt(value);
  const remedy = Number.isInteger(value)
    ? "it may have lost digits, so use a bigint"
    : "round it, or use doubles";
  throw new RangeError(`${operation}: ${describe(value)} is not a safe integer; ${remedy}`);
}

/** Checks a value that enters a `DoubleStream`: any number or bigint. */
export function enterDouble(value: unknown, operation: string): number {
  if (typeof value === "number") return value;
  if (typeof value === "bigint") return Number(value);
  throw notANumber(value, operation);
}

/** Checks a value that enters a stream of any kind. */
export function enter(kind: Kind, value: unknown, operation: string): unknown {
  if (kind === "int") return enterInt(value, operation);
  if (kind === "double") return enterDouble(value, operation);
  return kind === "long" ? enterLong(value, operation) : value;
}

/** Converts a callback's result that stays within its kind: integers wrap, as in Java. */
export function wrap(kind: Kind, value: unknown, operation: string): unknown {
  if (kind === "int")
    return typeof value === "number" && value - value === 0 ? value | 0 : wrapUnusualInt(value, operation);
  if (kind === "long" && typeof value === "bigint") return BigInt.asIntN(64, value);
  return enter(kind, value, operation);
}

function wrapUnusualInt(value: unknown, operation: string): number {
  if (typeof value === "bigint") return Number(BigInt.asIntN(32, value));
  if (typeof value !== "number") throw notANumber(value, operation);
  throw new RangeError(
    `${operation}: ${value} is not a 32-bit integer; look for a division by zero, or use a DoubleStream`,
  );
}

/** Checks a size or an index: a whole number or bigint, zero or more. */
export function checkCount(operation: string, argument: string, value: unknown): number | bigint {
  if (typeof value !== "number" && typeof value !== "bigint") {
    throw new TypeError(`${operation}: ${argument} must be a number or a bigint, not ${describe(value)}`);
  }
  if (value < 0 || (typeof value === "number" && !Number.isInteger(value))) {
    throw new RangeError(
      `${operation}: ${argument} must be a whole number, zero or more, not ${describe(value)}`,
    );
  }
  return value;
}
