// The expressions that take one of several paths.
import type * as Syntax from "acorn";
import type { Variable } from "../ir/ir.js";
import { toBoolean } from "./arithmetic.js";
import { expression, test } from "./expressions.js";
import { requireValue } from "./references.js";
import type { Scope } from "./scope.js";
import type { Meeting, Operand, Purpose, Translation } from "./translation.js";

export const isUndefined = (operand: Operand): boolean =>
  typeof operand !== "number" && operand.sort === "global" && operand.name === "undefined";

export function truthOf({ builder }: Translation, operand: Operand): Variable {
  return isUndefined(operand) ? builder.constant(false) : toBoolean(builder, requireValue(operand));
}

/** Hands the result of one path to where the paths meet. An `undefined` is left to the real callback. */
export function deliver(translation: Translation, meeting: Meeting, result: Operand, purpose: Purpose): void {
  if (purpose === "effect") return;
  if (purpose === "test") translation.meet(meeting, truthOf(translation, result));
  else if (isUndefined(result)) translation.bail();
  else translation.meet(meeting, requireValue(result));
}

export function choose(
  scope: Scope,
  condition: Variable,
  purpose: Purpose,
  yes: () => Operand,
  no: () => Operand,
): Operand {
  const { translation } = scope;
  const meeting: Meeting = {};
  translation.branch(
    condition,
    () => deliver(translation, meeting, yes(), purpose),
    () => deliver(translation, meeting, no(), purpose),
  );
  return translation.met(meeting, purpose);
}

export function logical(
  scope: Scope,
  operator: string,
  left: Operand,
  right: () => Operand,
  purpose: Purpose,
): Operand {
  // Compiled code has no undefined: an element that meets one has been handed back by now.
  if (operator === "??") return isUndefined(left) ? right() : left;
  const condition = truthOf(scope.translation, left);
  const kept = (): Operand => left;
  return operator === "&&"
    ? choose(scope, condition, purpose, right, kept)
    : choose(scope, condition, purpose, kept, right);
}

/** `a && b || c` never gives `a`, so `a` may be a boolean where the others are numbers. */
function firstTruthy(scope: Scope, { left, right }: Syntax.LogicalExpression): Variable {
  const { translation } = scope;
  const meeting: Meeting = {};
  translation.enclose("block", (end) => {
    const offer = (node: Syntax.Expression): void =>
      translation.descend(() => {
        if (translation.assigned === undefined) return;
        if (node.type !== "LogicalExpression" || node.operator === "??") {
          const result = expression(scope, node, "value");
          translation.branch(truthOf(translation, result), () => {
            deliver(translation, meeting, result, "value");
            translation.jump(end);
          });
        } else if (node.operator === "&&")
          translation.branch(test(scope, node.left), () => offer(node.right));
        else for (const side of [node.left, node.right]) offer(side);
      });
    offer(left);
    if (translation.assigned !== undefined)
      deliver(translation, meeting, expression(scope, right, "value"), "value");
  });
  return translation.met(meeting, "value");
}

export function logicalExpression(scope: Scope, node: Syntax.LogicalExpression, purpose: Purpose): Operand {
  const { operator, left, right } = node;
  if (purpose === "value" && operator === "||") return firstTruthy(scope, node);
  const first = expression(scope, left, purpose === "value" || operator === "??" ? "value" : "test");
  return logical(scope, operator, first, () => expression(scope, right, purpose), purpose);
}
