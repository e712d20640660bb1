import { HOST_OPERATORS } from "../ir/operators.js";
import { isNativeSource, sourceOf } from "./parse.js";

const MATH_FUNCTIONS = [
  ...HOST_OPERATORS,
  ...["abs", "sqrt", "floor", "ceil", "trunc", "round", "sign", "fround", "clz32", "imul", "min", "max"],
];

const FUNCTIONS = new Set([
  ...MATH_FUNCTIONS.map((name) => `Math.${name}`),
  ...["isNaN", "isFinite", "isInteger", "isSafeInteger"].map((name) => `Number.${name}`),
  ...["BigInt.asIntN", "BigInt.asUintN", "Number", "BigInt", "Boolean", "isNaN", "isFinite"],
]);

/** The globals that a compiled callback may name. */
export const isKnownGlobal = (name: string): boolean =>
  FUNCTIONS.has(name) || ["Math", "NaN", "Infinity", "undefined"].includes(name);

export const isPureFunction = (name: string): boolean => FUNCTIONS.has(name);

/** The present value of a global such as `Math.PI`. */
export function globalValue(name: string): unknown {
  return name
    .split(".")
    .reduce<unknown>((owner, key) => (owner as Record<string, unknown>)?.[key], globalThis);
}

/** False once a function has been replaced, for example by a test's spy, or if this host lacks it. */
export function isOriginal(name: string, value: unknown): boolean {
  return (
    typeof value === "function" && `.${name}`.endsWith(`.${value.name}`) && isNativeSource(sourceOf(value))
  );
}

let builtinNames: Map<unknown, string> | undefined;

/** The name of a pure built-in that was passed as a value, such as `Math.sqrt`. */
export function builtinName(value: unknown): string | undefined {
  builtinNames ??= new Map(
    [...FUNCTIONS]
      .filter((name) => isOriginal(name, globalValue(name)))
      .map((name) => [globalValue(name), name]),
  );
  return builtinNames.get(value);
}
