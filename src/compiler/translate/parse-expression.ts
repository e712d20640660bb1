// The source of an existing function is valid JavaScript, so nothing here checks that it is.
import { refuse, refuseSyntax } from "./refusal.js";
import type { Tokens } from "./tokens.js";

/** A node of ESTree. One that never compiles has only its type. */
export interface Node {
  type: string;
  [field: string]: unknown;
}

/** From the loosest to the tightest. */
const LEVELS = "?? ||,&&,|,^,&,== != === !==,< > <= >= in instanceof,<< >> >>>,+ -,* / %,**";
const PRECEDENCE = /* @__PURE__ */ new Map(
  /* @__PURE__ */ LEVELS.split(",").flatMap((level, i) => level.split(" ").map((text) => [text, i] as const)),
);
const ASSIGNMENT = /^(?:[-+*/%&|^]|\*\*|<<|>>>?|&&|\|\||\?\?)?=$/;
const REGULAR_EXPRESSION = /\/(?:\\.|\[(?:\\.|[^\]\\])*\]|[^/\\[])+\/\w*/y;
/** From a backtick or a closing brace to the next substitution or the end. */
const TEMPLATE_TEXT = /.(?:\\[\s\S]|\$(?!\{)|[^`$\\])*(?:`|\$\{)/y;
const PATTERN_TYPES: Readonly<Record<string, string>> = {
  ArrayExpression: "ArrayPattern",
  AssignmentExpression: "AssignmentPattern",
  ObjectExpression: "ObjectPattern",
  SpreadElement: "RestElement",
};

/** Parameters and declared names are read as expressions first, since `(a, b)` may be either. */
export function toPattern(node: Node): Node {
  node.type = PATTERN_TYPES[node.type] ?? node.type;
  if (node.type === "AssignmentPattern") toPattern(node.left as Node);
  if (node.type === "Property") toPattern(node.value as Node);
  if (node.type === "ObjectPattern") (node.properties as Node[]).forEach(toPattern);
  return node;
}

export abstract class ExpressionParser {
  constructor(protected readonly tokens: Tokens) {}

  protected abstract block(): Node;

  protected expression(): Node {
    const expressions = [this.assignment()];
    while (this.tokens.take(",")) expressions.push(this.assignment());
    return expressions.length > 1 ? { type: "SequenceExpression", expressions } : expressions[0];
  }

  assignment(): Node {
    const { tokens } = this;
    const left = this.binary(0);
    if (tokens.take("?")) {
      const consequent = this.assignment();
      tokens.expect(":");
      return { type: "ConditionalExpression", test: left, consequent, alternate: this.assignment() };
    }
    if (!ASSIGNMENT.test(tokens.current.text)) return left;
    const operator = tokens.next().text;
    return { type: "AssignmentExpression", operator, left: toPattern(left), right: this.assignment() };
  }

  private binary(loosest: number): Node {
    let left = this.unary();
    for (;;) {
      const operator = this.tokens.current.text;
      const level = PRECEDENCE.get(operator) ?? -1;
      if (level < loosest || left.isArrow) return left;
      this.tokens.next();
      const right = this.binary(operator === "**" ? level : level + 1);
      left = { type: level < 2 ? "LogicalExpression" : "BinaryExpression", operator, left, right };
    }
  }

  private unary(): Node {
    const { tokens } = this;
    const isUpdate = tokens.is("++", "--");
    if (isUpdate || tokens.is("!", "~", "+", "-", "typeof", "void", "delete")) {
      const type = isUpdate ? "UpdateExpression" : "UnaryExpression";
      return { type, operator: tokens.next().text, prefix: true, argument: this.unary() };
    }
    const argument = this.chain();
    if (!tokens.is("++", "--") || tokens.current.followsNewline) return argument;
    return { type: "UpdateExpression", operator: tokens.next().text, prefix: false, argument };
  }

  private chain(): Node {
    const { tokens } = this;
    let node = this.primary();
    let opaqueType = node.type === "NewExpression" ? node.type : undefined;
    while (!node.isArrow) {
      const isOptional = tokens.take("?.");
      if (isOptional) opaqueType = "ChainExpression";
      if (tokens.take("(")) node = { type: "CallExpression", callee: node, arguments: this.elements(")") };
      else if (tokens.take("[")) {
        node = { type: "MemberExpression", object: node, property: this.expression(), computed: true };
        tokens.expect("]");
      } else if (isOptional || tokens.take(".")) {
        node = { type: "MemberExpression", object: node, property: this.identifier(), computed: false };
      } else if (tokens.is("`")) node = this.template();
      else break;
    }
    return opaqueType === undefined ? node : { type: opaqueType };
  }

  private element(): Node {
    const isSpread = this.tokens.take("...");
    const node = this.assignment();
    return isSpread ? { type: "SpreadElement" } : node;
  }

  private elements(closer: string): Node[] {
    return this.tokens.list(closer, () => this.element());
  }

  protected identifier(): Node {
    const { type, text } = this.tokens.next();
    return type === "name" ? { type: "Identifier", name: text } : this.tokens.fail();
  }

  private template(): Node {
    while (this.tokens.takeRaw(TEMPLATE_TEXT).endsWith("{")) this.expression();
    return { type: "TemplateLiteral" };
  }

  protected primary(): Node {
    const { tokens } = this;
    if (tokens.is("`")) return this.template();
    if (tokens.is("/", "/=")) {
      tokens.takeRaw(REGULAR_EXPRESSION);
      return { type: "RegularExpression" };
    }
    const { type, text } = tokens.next();
    const literal = (value: unknown): Node => ({ type: "Literal", value });
    if (type === "string")
      return text.includes("\\") ? { type: "TemplateLiteral" } : literal(text.slice(1, -1));
    if (type === "number") {
      const digits = text.replaceAll("_", "");
      return literal(digits.endsWith("n") ? BigInt(digits.slice(0, -1)) : Number(digits));
    }
    switch (text) {
      case "(":
        return this.parenthesised();
      case "[":
        tokens.list("]", () => tokens.is(",") || this.element());
        return { type: "ArrayExpression" };
      case "{":
        return { type: "ObjectExpression", properties: tokens.list("}", () => this.property()) };
      case "function":
        return this.functionRest("FunctionExpression");
      case "new":
        this.primary();
        return { type: "NewExpression" };
      case "this":
      case "super":
        return { type: "ThisExpression" };
      case "true":
      case "false":
      case "null":
        return literal(JSON.parse(text));
      case "class":
      case "import":
        return refuseSyntax({ type: text === "class" ? "Class" : "ModuleImport" });
    }
    if (type !== "name") tokens.fail();
    const name = { type: "Identifier", name: text };
    return tokens.is("=>") ? this.arrow([name]) : name;
  }

  private parenthesised(): Node {
    const expressions = this.elements(")");
    if (this.tokens.is("=>")) return this.arrow(expressions);
    if (expressions.length > 1) return { type: "SequenceExpression", expressions };
    return { ...expressions[0], isArrow: false };
  }

  /** `isArrow` ends the expression: an operator after a bare arrow function starts the next statement. */
  private arrow(params: Node[]): Node {
    this.tokens.expect("=>");
    const body = this.tokens.is("{") ? this.block() : this.assignment();
    return { type: "ArrowFunctionExpression", params: params.map(toPattern), body, isArrow: true };
  }

  /** What follows the word `function`, or the name of a method. */
  functionRest(type: string): Node {
    if (this.tokens.is("*")) refuse("is an async function or a generator");
    const id = this.tokens.is("(") ? null : this.identifier();
    this.tokens.expect("(");
    return { type, id, params: this.elements(")").map(toPattern), body: this.block() };
  }

  property(): Node {
    const { tokens } = this;
    if (tokens.is("...")) return this.element();
    const computed = tokens.take("[");
    let key: Node;
    if (computed) key = this.assignment();
    else key = tokens.current.type === "name" ? this.identifier() : this.primary();
    if (computed) tokens.expect("]");
    let value = key;
    if (tokens.is("(")) value = this.functionRest("FunctionExpression");
    else if (tokens.take(":")) value = this.assignment();
    else if (tokens.take("=")) value = { type: "AssignmentPattern", left: key, right: this.assignment() };
    return { type: "Property", key, computed, value };
  }
}
