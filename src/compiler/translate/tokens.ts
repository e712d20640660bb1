export type TokenType = "name" | "number" | "string" | "punctuator" | "end";

export interface Token {
  readonly type: TokenType;
  readonly text: string;
  readonly start: number;
  /** Decides where a semicolon may be left out. */
  readonly followsNewline: boolean;
}

const SPACE = /(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/y;
const NEWLINE = /[\n\r\u2028\u2029]/;
const PATTERNS: [TokenType, RegExp][] = [
  ["name", /[\p{ID_Start}$_][$\p{ID_Continue}\u200c\u200d]*/uy],
  // The octal 010 matches nothing, and nor does the `<!--` that starts a comment in a script.
  ["number", /0[box][\da-f_]+n?|(?!0\d)(?:\d[\d_]*n|(?:\d[\d_]*\.?|\.\d)[\d_]*(?:e[+-]?[\d_]+)?)/iy],
  ["string", /"(?:\\[\s\S]|[^"\\])*"|'(?:\\[\s\S]|[^'\\])*'/y],
  [
    "punctuator",
    /(?!<!--)(?:\.\.\.|=>|\+\+|--|\?\.(?!\d)|(?:\*\*|<<|>>>?|&&|\|\||\?\?|[!=]=|[-+*/%&|^<>])=?|[!=~?:;,.()[\]{}`])/y,
  ],
  ["end", /$/y],
];

/** The tokens of a source text, with one of lookahead. What it cannot read is a `SyntaxError`. */
export class Tokens {
  current!: Token;
  private position = 0;

  constructor(private readonly source: string) {
    this.next();
  }

  private match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.position;
    const text = pattern.exec(this.source)?.[0];
    this.position += text?.length ?? 0;
    return text;
  }

  fail(): never {
    throw new SyntaxError();
  }

  /** Moves on, and gives the token that was current. */
  next(): Token {
    const taken = this.current;
    const followsNewline = NEWLINE.test(this.match(SPACE) as string);
    const start = this.position;
    for (const [type, pattern] of PATTERNS) {
      const text = this.match(pattern);
      if (text === undefined) continue;
      this.current = { type, text, start, followsNewline };
      return taken;
    }
    return this.fail();
  }

  /** Reads again from the start of the current token, for text that only the grammar can recognise. */
  takeRaw(pattern: RegExp): string {
    this.position = this.current.start;
    const text = this.match(pattern) ?? this.fail();
    this.next();
    return text;
  }

  is(...texts: string[]): boolean {
    return texts.includes(this.current.text);
  }

  take(text: string): boolean {
    return this.is(text) && this.next() !== undefined;
  }

  expect(text: string): void {
    if (!this.take(text)) this.fail();
  }

  /** Items with commas between them, up to and including `closer`. */
  list<Item>(closer: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.take(closer)) {
      items.push(item());
      if (!this.is(closer)) this.expect(",");
    }
    return items;
  }
}
