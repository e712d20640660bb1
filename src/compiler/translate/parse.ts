// The parser gives the syntax tree of acorn, which would take a third of the bundle, for what can compile.
import type { Function as FunctionNode } from "acorn";
import { Cache } from "../../util/cache.js";
import type { Node } from "./parse-expression.js";
import { Parser } from "./parse-statement.js";
import { Refusal, refuse } from "./refusal.js";
import { Tokens } from "./tokens.js";

const LONGEST_SOURCE = 20_000;

const parsed = /* @__PURE__ */ new Cache<FunctionNode | string>(256);

/** The text of a function, whatever `toString` it has been given. */
export const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);

export const isNativeSource = (source: string): boolean => /\{\s*\[native code\]\s*\}\s*$/.test(source);

/** The function or the refusal that `read` finds in the whole of `source`, if there is one. */
function attempt(source: string, read: (parser: Parser) => unknown): FunctionNode | string | undefined {
  try {
    const tokens = new Tokens(source);
    const node = read(new Parser(tokens)) as Node;
    const isFunction = node.type.endsWith("FunctionExpression") && tokens.current.type === "end";
    return isFunction ? (node as unknown as FunctionNode) : undefined;
  } catch (error) {
    // Anything else is syntax that the parser does not know, or nesting too deep for the stack.
    return error instanceof Refusal ? error.message : undefined;
  }
}

function parse(source: string): FunctionNode | string {
  if (isNativeSource(source))
    return "is a built-in or bound function, whose source is hidden; write an arrow function";
  if (/^(?:async(?![\w$]|\s*=>)|\*)/.test(source)) return "is an async function or a generator";
  return (
    attempt(source, (parser) => parser.assignment()) ??
    attempt(source, (parser) => parser.property().value) ??
    "is nested too deeply or uses syntax that the compiler cannot read"
  );
}

export function parseFunction(source: string): FunctionNode {
  if (source.length > LONGEST_SOURCE) refuse(`is too long to compile: over ${LONGEST_SOURCE} characters`);
  const node = parsed.obtain(source, () => parse(source));
  return typeof node === "string" ? refuse(node) : node;
}
