import {
  type BoundValue,
  isTest,
  parameterTypes,
  STEP_OPS,
  type Step,
  type StepOp,
} from "../../compiler/ir/ir.js";
import { translateCallback } from "../../compiler/translate/callback.js";
import { INT_MAX, type PrimitiveKind, type TypedArray } from "../../plan/kinds.js";
import type { Stage } from "../../plan/plan.js";

/** A stage that compiles. */
export interface CompiledStage {
  readonly step: Step;
  readonly values: readonly BoundValue[];
  readonly names: readonly string[];
  /** The name of a bound value that another callback could change. */
  readonly changeable?: string;
}

const isStep = (op: string): op is StepOp => (STEP_OPS as readonly string[]).includes(op);

/** True for the stages that have no callback and work on a block as a whole. */
export const worksOnBlocks = ({ op, from }: Stage): boolean =>
  from !== "object" && (op === "limit" || op === "skip" || op === "distinct");

/** The stage as a step, or why it is none. `other` is the kind of the right side of a `zip`. */
export function compileStage(stage: Stage, other?: PrimitiveKind): CompiledStage | string | undefined {
  const { op, fn, kind, name } = stage;
  const from = op === "zip" ? kind : stage.from;
  if (/^(flatMap|mapMulti)/.test(name))
    return "gives any number of elements for each, which needs JavaScript";
  if (kind === "object" || from === "object") return "works on objects, which stay in JavaScript";
  if (!isStep(op)) return fn && "is called for its side effects";
  if (fn === undefined) return { step: { op, kind }, values: [], names: [] };
  const parameters = parameterTypes({ op, kind }, from, other);
  const takesDoubles = (op === "iterate" ? kind : from) === "double" && other !== "int";
  const translated = translateCallback(fn, { parameters, isPredicate: isTest(op), takesDoubles });
  if (typeof translated === "string") return translated;
  const { lambda, values, names, changeable } = translated;
  const long = values.findIndex((value) => (value as TypedArray).length > INT_MAX);
  if (long >= 0) return `\`${names[long]}\` has 2^31 elements or more`;
  const step = op === "find" ? { op, kind, lambda, wanted: stage.value as boolean } : { op, kind, lambda };
  return { step, values, names, changeable };
}
