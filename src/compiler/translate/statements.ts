import type * as Syntax from "acorn";
import { deliver } from "./choices.js";
import { declareLexical, initialise } from "./declarations.js";
import { expression, test } from "./expressions.js";
import { refuseSyntax } from "./refusal.js";
import type { Scope } from "./scope.js";
import { type Meeting, type Purpose, type Target, UNDEFINED } from "./translation.js";

type Node = Syntax.AnyNode;
type Loop = Syntax.ForStatement | Syntax.WhileStatement | Syntax.DoWhileStatement;

/** Where the statements of one function can jump to. The label "" stands for the innermost loop. */
export interface Exits {
  readonly purpose: Purpose;
  readonly result: Meeting;
  readonly returns: Target;
  readonly breaks: ReadonlyMap<string, Target>;
  readonly continues: ReadonlyMap<string, Target>;
}

const withTarget = (targets: Exits["breaks"], labels: string[], target: Target): Exits["breaks"] =>
  new Map([...targets, ...labels.map((label) => [label, target] as const)]);

function loop(outer: Scope, node: Loop, exits: Exits, labels: string[]): void {
  const scope = outer.inner();
  const { translation } = scope;
  const { init, update } = node as Partial<Syntax.ForStatement>;
  if (init?.type === "VariableDeclaration") statements(scope, [init], exits);
  else if (init) expression(scope, init, "effect");
  translation.enclose("loop", (end) => {
    const leaveIfDone = (): void => {
      if (!node.test || translation.assigned === undefined) return;
      translation.branch(translation.builder.apply("not", test(scope, node.test)), () =>
        translation.jump(end),
      );
    };
    if (node.type !== "DoWhileStatement") leaveIfDone();
    translation.enclose("block", (next) => {
      const breaks = withTarget(exits.breaks, [""], end);
      const continues = withTarget(exits.continues, ["", ...labels], next);
      statement(scope, node.body, { ...exits, breaks, continues });
    });
    if (update && translation.assigned !== undefined) expression(scope, update, "effect");
    if (node.type === "DoWhileStatement") leaveIfDone();
  });
}

function translate(scope: Scope, node: Node, exits: Exits, labels: string[]): void {
  const { translation } = scope;
  switch (node.type) {
    case "EmptyStatement":
      break;
    case "ExpressionStatement":
      if (node.directive === undefined) expression(scope, node.expression, "effect");
      break;
    case "VariableDeclaration":
      for (const { id, init } of node.declarations) {
        initialise(scope, id, init ? expression(scope, init, "value") : undefined);
      }
      break;
    case "BlockStatement":
      statements(scope.inner(), node.body, exits);
      break;
    case "IfStatement":
      translation.branch(
        test(scope, node.test),
        () => statement(scope, node.consequent, exits),
        () => node.alternate && statement(scope, node.alternate, exits),
      );
      break;
    case "ForStatement":
    case "WhileStatement":
    case "DoWhileStatement":
      loop(scope, node, exits, labels);
      break;
    case "LabeledStatement":
      translation.enclose("block", (end) => {
        const breaks = withTarget(exits.breaks, [node.label.name], end);
        statement(scope, node.body, { ...exits, breaks }, [...labels, node.label.name]);
      });
      break;
    case "BreakStatement":
      translation.jump(exits.breaks.get(node.label?.name ?? "") as Target);
      break;
    case "ContinueStatement":
      translation.jump(exits.continues.get(node.label?.name ?? "") as Target);
      break;
    case "ReturnStatement": {
      const result = node.argument ? expression(scope, node.argument, exits.purpose) : UNDEFINED;
      deliver(translation, exits.result, result, exits.purpose);
      translation.jump(exits.returns);
      break;
    }
    case "ThrowStatement":
      // The real callback builds the error and throws it.
      translation.bail();
      break;
    default:
      refuseSyntax(node);
  }
}

function statement(scope: Scope, node: Node, exits: Exits, labels: string[] = []): void {
  const { translation } = scope;
  if (translation.assigned !== undefined) translation.descend(() => translate(scope, node, exits, labels));
}

export function statements(scope: Scope, nodes: readonly Node[], exits: Exits): void {
  declareLexical(scope, nodes);
  for (const node of nodes) statement(scope, node, exits);
}
