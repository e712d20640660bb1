// Every call is inlined, so the IR has no functions.
import type * as Syntax from "acorn";
import { bindingOf } from "../../plan/bind.js";
import type { Callback } from "../../plan/plan.js";
import { callBuiltin } from "./builtins.js";
import { deliver } from "./choices.js";
import { declarePattern, declareVars, initialise } from "./declarations.js";
import { expression } from "./expressions.js";
import { builtinName, isPureFunction } from "./globals.js";
import { parseFunction, sourceOf } from "./parse.js";
import { BOUND_FUNCTION, BOUND_VALUES } from "./paths.js";
import { describeReference, requireValue } from "./references.js";
import { Refusal, refuse } from "./refusal.js";
import { Scope } from "./scope.js";
import { statements } from "./statements.js";
import {
  type BoundReference,
  type Meeting,
  type Operand,
  type Purpose,
  type Translation,
  UNDEFINED,
} from "./translation.js";

function enter(outer: Scope, node: Syntax.Function, args: Operand[]): Scope {
  const named = outer.inner();
  // Declared with no value, so that they hide outer names and any use is refused.
  if (node.type === "FunctionExpression" && node.id) named.declare(node.id.name, "const");
  const scope = named.inner();
  const isPlain = node.params.every(({ type }) => type === "Identifier");
  if (isPlain && new Set(node.params.map((id) => (id as Syntax.Identifier).name)).size < node.params.length) {
    refuse("has two parameters of one name");
  }
  for (const parameter of node.params) declarePattern(scope, parameter, "let");
  for (const [index, parameter] of node.params.entries()) initialise(scope, parameter, args[index]);
  return scope;
}

function inline(outer: Scope, node: Syntax.Function, args: Operand[], purpose: Purpose): Operand {
  const { translation } = outer;
  const { body } = node;
  if (body.type !== "BlockStatement") return expression(enter(outer, node, args), body, purpose);
  const result: Meeting = {};
  translation.enclose("block", (returns) => {
    const scope = enter(outer, node, args);
    const others = body.body.filter(({ type }) => type !== "FunctionDeclaration");
    for (const statement of body.body) {
      if (statement.type !== "FunctionDeclaration") declareVars(scope, statement);
      else scope.write(scope.declare(statement.id.name, "var"), { sort: "closure", node: statement, scope });
    }
    statements(scope, others, { purpose, result, returns, breaks: new Map(), continues: new Map() });
    if (translation.assigned !== undefined) deliver(translation, result, UNDEFINED, purpose);
  });
  return translation.met(result, purpose);
}

function callBound(
  translation: Translation,
  target: BoundReference,
  args: Operand[],
  purpose: Purpose,
): Operand {
  if (bindingOf(target.value as Callback) !== undefined) {
    const values = translation.step(target, BOUND_VALUES);
    return call(translation, translation.step(target, BOUND_FUNCTION), [...args, values], purpose);
  }
  const name = builtinName(target.value);
  if (name !== undefined) return call(translation, { sort: "global", name }, args, purpose);
  try {
    return inline(new Scope(translation), parseFunction(sourceOf(target.value)), args, purpose);
  } catch (error) {
    const isHelper = target.path.includes(BOUND_VALUES);
    if (!(error instanceof Refusal) || !isHelper || error.message.startsWith("its helper")) throw error;
    return refuse(`its helper ${describeReference(target)} ${error.message}`);
  }
}

export function call(translation: Translation, target: Operand, args: Operand[], purpose: Purpose): Operand {
  if (typeof target === "number") refuse(`calls a ${translation.typeOf(target)}`);
  return translation.descend(() => {
    if (target.sort === "closure") return inline(target.scope, target.node, args, purpose);
    if (target.sort === "global" && isPureFunction(target.name)) {
      return callBuiltin(translation.builder, target.name, args.map(requireValue));
    }
    if (target.sort === "bound" && typeof target.value === "function") {
      return callBound(translation, target, args, purpose);
    }
    return refuse(`calls ${describeReference(target)}, which is not a function`);
  });
}
