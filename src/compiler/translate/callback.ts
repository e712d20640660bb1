import { bindingOf } from "../../plan/bind.js";
import type { Callback } from "../../plan/plan.js";
import { Cache } from "../../util/cache.js";
import type { BoundValue, Lambda, ValueType } from "../ir/ir.js";
import { call } from "./calls.js";
import { deliver } from "./choices.js";
import { globalValue } from "./globals.js";
import { nameOf, type Path, shapeOf, valueAt } from "./paths.js";
import { agreesWithCallback } from "./probe.js";
import { Refusal, refuse } from "./refusal.js";
import { type Meeting, Translation } from "./translation.js";

/** How a stage calls its callback. */
export interface Usage {
  readonly parameters: ValueType[];
  readonly isPredicate: boolean;
  readonly takesDoubles: boolean;
}

/** A callback as IR, with the bound values that it has now. */
export interface Translated {
  readonly lambda: Lambda;
  readonly values: BoundValue[];
  /** The names of `values`, for `explain()`. */
  readonly names: readonly string[];
  /** The name of a bound value that other code could change, if there is one. */
  readonly changeable: string | undefined;
}

interface Outcome {
  /** The IR, or why there is none. */
  readonly lambda: Lambda | string;
  readonly dependencies: readonly [Path, string][];
  readonly globals: readonly [string, unknown][];
  readonly slotPaths: readonly Path[];
  readonly names: readonly string[];
}

function lambdaOf(translation: Translation, callback: Callback, { parameters, isPredicate }: Usage): Lambda {
  const { builder } = translation;
  const purpose = isPredicate ? "test" : "value";
  const args = parameters.map((type) => builder.variable(type));
  const meeting: Meeting = {};
  deliver(translation, meeting, call(translation, translation.reach([], callback), args, purpose), purpose);
  if (meeting.variable === undefined) refuse("never returns a value");
  if (!isPredicate && translation.typeOf(meeting.variable) === "boolean")
    refuse("returns a boolean, not a number");
  const slots = translation.slots.map(({ type }) => type);
  return { types: builder.types, slots, body: builder.region, result: meeting.variable };
}

function translate(callback: Callback, usage: Usage): Outcome {
  const translation = new Translation();
  let lambda: Lambda | string;
  try {
    lambda = lambdaOf(translation, callback, usage);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    lambda = error.message;
  }
  const slotPaths = translation.slots.map(({ path }) => path);
  const { dependencies, globals } = translation;
  return { lambda, dependencies, globals: [...globals], slotPaths, names: slotPaths.map(nameOf) };
}

function stillHolds({ dependencies, globals }: Outcome, callback: Callback): boolean {
  return (
    dependencies.every(([path, shape]) => shapeOf(valueAt(callback, path)) === shape) &&
    globals.every(([name, value]) => Object.is(globalValue(name), value))
  );
}

function changeableValue({ dependencies }: Outcome, callback: Callback): string | undefined {
  const found = dependencies.find(([path, shape]) => {
    if (typeof path.at(-1) === "string" && !Object.isFrozen(valueAt(callback, path.slice(0, -1))))
      return true;
    return /^\w+Array$/.test(shape);
  });
  return found && nameOf(found[0]);
}

/** The text that stands for a callback in caches. */
export function callbackKey(callback: Callback): string {
  return shapeOf(bindingOf(callback)?.fn ?? callback);
}

const outcomes = /* @__PURE__ */ new Cache<Record<string, Outcome>>(256);

/** The callback as IR, or the reason why it cannot be proved pure. */
export function translateCallback(callback: Callback, usage: Usage): Translated | string {
  const byUsage = outcomes.obtain(callbackKey(callback), () => ({}));
  const usageKey = `${usage.parameters}${usage.isPredicate}`;
  let outcome = byUsage[usageKey];
  if (outcome === undefined || !stillHolds(outcome, callback)) {
    outcome = translate(callback, usage);
    byUsage[usageKey] = outcome;
  }
  const { lambda, globals, slotPaths, names } = outcome;
  if (typeof lambda === "string") return lambda;
  const values = slotPaths.map((path) => {
    const value = valueAt(callback, path);
    return (typeof value === "boolean" ? Number(value) : value) as BoundValue;
  });
  if (
    globals.length > 0 &&
    !agreesWithCallback(callback, lambda, values, usage.parameters, usage.takesDoubles)
  ) {
    return `gives other results than its source says; is \`${globals[0][0]}\` a local name there?`;
  }
  return { lambda, values, names, changeable: changeableValue(outcome, callback) };
}
