import { ExpressionParser, type Node, toPattern } from "./parse-expression.js";
import { refuseSyntax } from "./refusal.js";

const capitalised = (word: string): string => word[0].toUpperCase() + word.slice(1);

/** Reads the statements that can compile, and refuses a function that has any other. */
export class Parser extends ExpressionParser {
  protected block(): Node {
    const body: Node[] = [];
    this.tokens.expect("{");
    while (!this.tokens.take("}")) body.push(this.statement());
    return { type: "BlockStatement", body };
  }

  private isAtEnd(): boolean {
    return this.tokens.is(";", "}") || this.tokens.current.followsNewline;
  }

  private ended(node: Node): Node {
    if (!this.isAtEnd()) this.tokens.fail();
    this.tokens.take(";");
    return node;
  }

  private condition(): Node {
    this.tokens.expect("(");
    return this.optionalExpression(")") as Node;
  }

  private optionalExpression(closer: string): Node | null {
    const node = this.tokens.is(closer) ? null : this.expression();
    this.tokens.expect(closer);
    return node;
  }

  private declaration(): Node {
    const { tokens } = this;
    const kind = tokens.next().text;
    const declarations: Node[] = [];
    do {
      // Outside strict code `let` can also be a variable, as in `let in object`.
      if (tokens.is("in", "instanceof")) tokens.fail();
      const id = tokens.is("{", "[") ? toPattern(this.primary()) : this.identifier();
      declarations.push({
        type: "VariableDeclarator",
        id,
        init: tokens.take("=") ? this.assignment() : null,
      });
    } while (tokens.take(","));
    return { type: "VariableDeclaration", kind, declarations };
  }

  private forRest(): Node {
    const { tokens } = this;
    let init: Node | null = null;
    tokens.expect("(");
    if (tokens.is("var", "let", "const")) init = this.declaration();
    else if (!tokens.is(";")) init = this.expression();
    if (!tokens.take(";")) refuseSyntax({ type: tokens.is("of") ? "ForOfStatement" : "ForInStatement" });
    const test = this.optionalExpression(";");
    return {
      type: "ForStatement",
      init,
      test,
      update: this.optionalExpression(")"),
      body: this.substatement(),
    };
  }

  /** Only the body of a loop, a branch or a label. There, `let` before a line break is a variable. */
  private substatement(): Node {
    return this.tokens.is("let") ? this.tokens.fail() : this.statement();
  }

  private statement(): Node {
    const { tokens } = this;
    const { text } = tokens.current;
    const type = `${capitalised(text || tokens.fail())}Statement`;
    if (tokens.is("{")) return this.block();
    if (tokens.is("var", "let", "const")) return this.ended(this.declaration());
    if (tokens.is("switch", "try", "with", "debugger")) refuseSyntax({ type });
    if (tokens.take(";")) return { type: "EmptyStatement" };
    if (tokens.take("function")) return this.functionRest("FunctionDeclaration");
    if (tokens.take("for")) return this.forRest();
    if (tokens.take("while")) return { type, test: this.condition(), body: this.substatement() };
    if (tokens.take("if")) {
      const [test, consequent] = [this.condition(), this.substatement()];
      return { type, test, consequent, alternate: tokens.take("else") ? this.substatement() : null };
    }
    if (tokens.take("do")) {
      const body = this.substatement();
      tokens.expect("while");
      const test = this.condition();
      tokens.take(";");
      return { type: "DoWhileStatement", body, test };
    }
    if (tokens.take("return") || tokens.take("throw")) {
      return this.ended({ type, argument: this.isAtEnd() ? null : this.expression() });
    }
    if (tokens.take("break") || tokens.take("continue")) {
      return this.ended({ type, label: this.isAtEnd() ? null : this.identifier() });
    }
    const expression = this.expression();
    if (tokens.take(":")) return { type: "LabeledStatement", label: expression, body: this.substatement() };
    // A string by itself, such as "use strict", has no effect.
    const directive = typeof expression.value === "string" ? expression.value : undefined;
    return this.ended({ type: "ExpressionStatement", expression, directive });
  }
}
