/** Why a callback cannot be compiled, in the user's terms. It never leaves the compiler. */
export class Refusal extends Error {}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

const SYNTAX_NAMES: Readonly<Record<string, string>> = {
  ArrayExpression: "an array",
  ArrayPattern: "array destructuring",
  ChainExpression: "`?.`",
  ForInStatement: "`for…in`",
  ForOfStatement: "`for…of`",
  NewExpression: "`new`",
  ObjectExpression: "an object",
  RestElement: "`...`",
  SpreadElement: "`...`",
  SwitchStatement: "`switch`",
  TemplateLiteral: "a string",
  ThisExpression: "`this`",
  TryStatement: "`try`",
};

export function refuseSyntax({ type }: { type: string }): never {
  const name = SYNTAX_NAMES[type] ?? `a ${type.replace(/\B[A-Z]/g, " $&").toLowerCase()}`;
  return refuse(`uses ${name}; only numbers, bigints, booleans, \`if\` and plain loops compile`);
}
