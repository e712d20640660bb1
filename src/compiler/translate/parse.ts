import { type Expression, type Function as FunctionNode, parseExpressionAt } from "acorn";
import { Cache } from "../../util/cache.js";
import { refuse } from "./refusal.js";

const LONGEST_SOURCE = 20_000;

const parsed = /* @__PURE__ */ new Cache<FunctionNode | string>(256);

/** The text of a function, whatever `toString` it has been given. */
export const sourceOf = (fn: unknown): string => Function.prototype.toString.call(fn);

export const isNativeSource = (source: string): boolean => /\{\s*\[native code\]\s*\}\s*$/.test(source);

function parseExpression(text: string): Expression | undefined {
  try {
    return parseExpressionAt(text, 0, { ecmaVersion: "latest" });
  } catch {
    // A syntax error, or nesting too deep for the stack.
    return undefined;
  }
}

function parse(source: string): FunctionNode | string {
  if (isNativeSource(source))
    return "is a built-in or bound function, whose source is hidden; write an arrow function";
  const node = parseExpression(`(${source})`);
  if (node?.type === "ArrowFunctionExpression" || node?.type === "FunctionExpression") return node;
  const holder = parseExpression(`({${source}})`);
  const method = holder?.type === "ObjectExpression" ? holder.properties[0] : undefined;
  if (method?.type === "Property" && method.value.type === "FunctionExpression") return method.value;
  return "is nested too deeply or uses syntax that the compiler cannot read";
}

export function parseFunction(source: string): FunctionNode {
  if (source.length > LONGEST_SOURCE) refuse(`is too long to compile: over ${LONGEST_SOURCE} characters`);
  const node = parsed.obtain(source, () => parse(source));
  return typeof node === "string" ? refuse(node) : node;
}
