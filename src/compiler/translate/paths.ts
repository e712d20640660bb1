// A callback, its bound values and its helpers form a tree. A translation records the paths that it
// followed there, so that it can serve any other callback whose tree has the same shapes.
import { bindingOf } from "../../plan/bind.js";
import { typedArrayName } from "../../plan/kinds.js";
import type { Callback } from "../../plan/plan.js";
import { isWithin, LARGEST_BOUND_BIGINT } from "../ir/ir.js";
import { builtinName } from "./globals.js";
import { sourceOf } from "./parse.js";

/** Steps from a result of `bind` to its two arguments. Any other step is a property name. */
export const BOUND_FUNCTION = 0;
export const BOUND_VALUES = 1;
export type PathStep = string | typeof BOUND_FUNCTION | typeof BOUND_VALUES;
export type Path = readonly PathStep[];

/** Stands for a property that cannot be read without running the user's code. */
export const GETTER: unique symbol = Symbol("getter");

export function follow(value: unknown, step: PathStep): unknown {
  if (typeof step !== "string") {
    return bindingOf(value as Callback)?.[step === BOUND_FUNCTION ? "fn" : "values"];
  }
  const property = Object.getOwnPropertyDescriptor(value, step);
  return property === undefined || "value" in property ? property?.value : GETTER;
}

export const valueAt = (root: unknown, path: Path): unknown => path.reduce(follow, root);

/** All that a translation may depend on in a value. */
export function shapeOf(value: unknown): string {
  if (typeof value === "function") {
    return bindingOf(value as Callback) !== undefined ? "bind" : (builtinName(value) ?? sourceOf(value));
  }
  if (typeof value === "bigint" && !isWithin(value, LARGEST_BOUND_BIGINT)) return "huge bigint";
  if (value === GETTER) return "getter";
  return value === null ? "null" : (typedArrayName(value) ?? typeof value);
}

/** The name that the user knows a bound value by. */
export const nameOf = (path: Path): string =>
  path.filter((step) => typeof step === "string").join(".") || "values";
