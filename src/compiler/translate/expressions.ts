import type * as Syntax from "acorn";
import { isWithin, LARGEST_BIGINT, type Variable } from "../ir/ir.js";
import { binary, isBigint, toNumber, unary } from "./arithmetic.js";
import { call } from "./calls.js";
import { choose, isUndefined, logical, logicalExpression, truthOf } from "./choices.js";
import { isKnownGlobal } from "./globals.js";
import { readElement, readOuterName, readProperty, requireValue } from "./references.js";
import { refuse, refuseSyntax } from "./refusal.js";
import type { Local, Scope } from "./scope.js";
import { type Operand, type Purpose, UNDEFINED } from "./translation.js";

type Node = Syntax.AnyNode;

export const value = (scope: Scope, node: Node): Variable => requireValue(expression(scope, node, "value"));
export const test = (scope: Scope, node: Node): Variable => expression(scope, node, "test") as Variable;

function assignable(scope: Scope, target: Node): Local {
  if (target.type !== "Identifier") refuse("writes to an object or array, which is a side effect");
  const local = scope.find(target.name);
  if (local === undefined) refuse(`assigns to the outer variable \`${target.name}\`, which is a side effect`);
  if (local.isConstant || !local.isReached) refuse(`assigns to \`${local.name}\` where that throws`);
  return local;
}

function assignment(scope: Scope, node: Syntax.AssignmentExpression): Operand {
  const local = assignable(scope, node.left);
  const operator = node.operator.slice(0, -1);
  const store = (result: Operand): Operand => {
    scope.write(local, result);
    return result;
  };
  const replace = (): Operand => store(expression(scope, node.right, "value"));
  if (operator === "") return replace();
  const old = scope.read(local);
  if (["&&", "||", "??"].includes(operator)) return logical(scope, operator, old, replace, "value");
  return store(binary(scope.translation.builder, operator, requireValue(old), value(scope, node.right)));
}

function update(scope: Scope, node: Syntax.UpdateExpression): Variable {
  const { builder } = scope.translation;
  const local = assignable(scope, node.argument);
  const read = requireValue(scope.read(local));
  const old = isBigint(builder, read) ? read : toNumber(builder, read);
  const updated = binary(builder, node.operator[0], old, builder.constant(isBigint(builder, old) ? 1n : 1));
  scope.write(local, updated);
  return node.prefix ? updated : old;
}

function prefixed(scope: Scope, { operator, argument }: Syntax.UnaryExpression): Operand {
  const { builder } = scope.translation;
  if (operator === "!") return builder.apply("not", test(scope, argument));
  if (operator === "typeof" || operator === "delete") refuse(`uses \`${operator}\`, which does not compile`);
  if (operator !== "void") return unary(builder, operator, value(scope, argument));
  expression(scope, argument, "effect");
  return UNDEFINED;
}

function infix(scope: Scope, { operator, left, right }: Syntax.BinaryExpression): Variable {
  const { builder } = scope.translation;
  const [a, b] = [expression(scope, left, "value"), expression(scope, right, "value")];
  if (
    /^[=!]==?$/.test(operator) &&
    (typeof a === "number" ? isUndefined(b) : isUndefined(a) && typeof b === "number")
  ) {
    return builder.constant(operator[0] === "!");
  }
  return binary(builder, operator, requireValue(a), requireValue(b));
}

/** The name of a property that is known without running anything. */
export function propertyName(key: Node, isComputed: boolean): string | undefined {
  if (key.type === "Identifier" && !isComputed) return key.name;
  return key.type === "Literal" && typeof key.value === "string" ? key.value : undefined;
}

function member(scope: Scope, node: Syntax.MemberExpression): Operand {
  const owner = expression(scope, node.object, "value");
  const name = propertyName(node.property, node.computed);
  if (name !== undefined) return readProperty(scope.translation, owner, name);
  return readElement(scope.translation, owner, value(scope, node.property));
}

function invocation(
  scope: Scope,
  { callee, arguments: args }: Syntax.CallExpression,
  purpose: Purpose,
): Operand {
  if (callee.type === "MemberExpression" && callee.object.type === "Identifier") {
    const { name } = callee.object;
    if (scope.find(name) === undefined && !isKnownGlobal(name)) {
      const method = propertyName(callee.property, callee.computed) ?? "…";
      refuse(`calls \`${name}.${method}\`, which may have side effects; pass a pure helper with bind`);
    }
  }
  const target = expression(scope, callee, "value");
  const operands = args.map((arg) => expression(scope, arg, "value"));
  return call(scope.translation, target, operands, purpose);
}

function literal({ translation }: Scope, { value }: Syntax.Literal): Variable {
  if (typeof value === "bigint" && !isWithin(value, LARGEST_BIGINT)) refuse("has a bigint that is too large");
  if (typeof value === "number" || typeof value === "bigint" || typeof value === "boolean") {
    return translation.builder.constant(value);
  }
  return refuse(
    `uses ${typeof value === "string" ? "a string" : value}; only numbers, bigints and booleans compile`,
  );
}

function translate(scope: Scope, node: Node, purpose: Purpose): Operand {
  const later = (inner: Node) => (): Operand => expression(scope, inner, purpose);
  switch (node.type) {
    case "Literal":
      return literal(scope, node);
    case "Identifier": {
      const local = scope.find(node.name);
      return local === undefined ? readOuterName(scope.translation, node.name) : scope.read(local);
    }
    case "MemberExpression":
      return member(scope, node);
    case "CallExpression":
      return invocation(scope, node, purpose);
    case "UnaryExpression":
      return prefixed(scope, node);
    case "BinaryExpression":
      return infix(scope, node);
    case "UpdateExpression":
      return update(scope, node);
    case "AssignmentExpression":
      return assignment(scope, node);
    case "LogicalExpression":
      return logicalExpression(scope, node, purpose);
    case "ConditionalExpression":
      return choose(scope, test(scope, node.test), purpose, later(node.consequent), later(node.alternate));
    case "SequenceExpression":
      for (const part of node.expressions.slice(0, -1)) expression(scope, part, "effect");
      return expression(scope, node.expressions[node.expressions.length - 1], purpose);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return { sort: "closure", node, scope };
    default:
      return refuseSyntax(node);
  }
}

/** For a test the result is a boolean variable; for an effect it means nothing. */
export function expression(scope: Scope, node: Node, purpose: Purpose): Operand {
  const { translation } = scope;
  const result = translation.descend(() => translate(scope, node, purpose));
  return purpose === "test" ? truthOf(translation, result) : result;
}
