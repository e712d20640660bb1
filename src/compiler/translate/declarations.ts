import type * as Syntax from "acorn";
import { expression, propertyName } from "./expressions.js";
import { readProperty } from "./references.js";
import { refuse, refuseSyntax } from "./refusal.js";
import type { Local, Scope } from "./scope.js";
import type { Operand } from "./translation.js";

type Node = Syntax.AnyNode;

export function declarePattern(scope: Scope, pattern: Node, keyword: string): void {
  if (pattern.type === "Identifier") scope.declare(pattern.name, keyword);
  else if (pattern.type === "AssignmentPattern") declarePattern(scope, pattern.left, keyword);
  else if (pattern.type === "Property") declarePattern(scope, pattern.value, keyword);
  else if (pattern.type !== "ObjectPattern") refuseSyntax(pattern);
  else for (const property of pattern.properties) declarePattern(scope, property, keyword);
}

/** Gives the names of a declared pattern their values. `operand` is missing where there is no argument. */
export function initialise(scope: Scope, pattern: Node, operand: Operand | undefined): void {
  if (pattern.type === "AssignmentPattern") {
    if (typeof operand === "object" && operand.sort === "global")
      refuse("passes a global to a parameter with a default");
    initialise(scope, pattern.left, operand ?? expression(scope, pattern.right, "value"));
  } else if (pattern.type === "Identifier") {
    const local = scope.find(pattern.name) as Local;
    local.isReached = true;
    if (operand !== undefined) scope.write(local, operand);
  } else if (operand === undefined)
    refuse("destructures an argument that it does not get; wrap it with bind");
  else if (typeof operand === "number") refuse(`destructures a ${scope.translation.typeOf(operand)}`);
  else {
    const { properties } = pattern as Syntax.ObjectPattern;
    if (properties.length === 0 && operand.sort === "global") refuse(`destructures \`${operand.name}\``);
    for (const { key, computed, value } of properties as Syntax.AssignmentProperty[]) {
      const name = propertyName(key, computed) ?? refuse("destructures a computed property");
      initialise(scope, value, readProperty(scope.translation, operand, name));
    }
  }
}

/** Declares the `let` and `const` names of some statements, which hide outer ones from the start. */
export function declareLexical(scope: Scope, statements: readonly Node[]): void {
  for (const node of statements) {
    if (node.type !== "VariableDeclaration" || node.kind === "var") continue;
    for (const { id } of node.declarations) declarePattern(scope, id, node.kind);
  }
}

/** Declares the `var` names of a statement and of all inside it, reached or not. */
export function declareVars(scope: Scope, node: Node | null | undefined): void {
  const declareIn = (...nodes: (Node | null | undefined)[]): void =>
    scope.translation.descend(() => {
      for (const inner of nodes) declareVars(scope, inner);
    });
  switch (node?.type) {
    case "VariableDeclaration":
      if (node.kind === "var") for (const { id } of node.declarations) declarePattern(scope, id, "var");
      break;
    case "BlockStatement":
      declareIn(...node.body);
      break;
    case "IfStatement":
      declareIn(node.consequent, node.alternate);
      break;
    case "ForStatement":
      declareIn(node.init, node.body);
      break;
    case "WhileStatement":
    case "DoWhileStatement":
    case "LabeledStatement":
      declareIn(node.body);
      break;
    // In a block, it may declare its name for the whole function even if it never runs.
    case "FunctionDeclaration":
      refuseSyntax(node);
  }
}
