import { describe } from "../util/errors.js";

function requireText(operation: string, text: unknown): void {
  if (typeof text !== "string")
    throw new TypeError(`${operation}: text must be a string, not ${describe(text)}`);
}

/** A private, global copy, so that the caller's `lastIndex` neither matters nor changes. */
function toSeparator(pattern: RegExp | string): RegExp {
  if (typeof pattern === "string") return new RegExp(pattern.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"), "g");
  if (Object.prototype.toString.call(pattern) !== "[object RegExp]") {
    throw new TypeError(`split: pattern must be a RegExp or a string, not ${describe(pattern)}`);
  }
  return new RegExp(pattern.source, `${pattern.flags.replace(/[gy]/g, "")}g`);
}

function* fields(text: string, separator: RegExp): Generator<string, void> {
  let start = 0;
  for (const { index, 0: match } of text.matchAll(separator)) {
    const end = index + match.length;
    if (end > 0) yield text.slice(start, index);
    start = end;
  }
  yield text.slice(start);
}

function* withoutTrailingEmpties(pieces: Iterable<string>): Generator<string, void> {
  let heldBack = 0;
  for (const piece of pieces) {
    if (piece === "") heldBack++;
    else {
      for (; heldBack > 0; heldBack--) yield "";
      yield piece;
    }
  }
}

/**
 * The pieces between the matches of a pattern, as Java's `splitAsStream` gives them: no empty pieces
 * at the end, none for an empty match at the start, and one for an empty text. A string matches literally.
 */
export function splitText(text: string, pattern: RegExp | string): Generator<string, void> {
  requireText("split", text);
  const pieces = fields(text, toSeparator(pattern));
  return text === "" ? pieces : withoutTrailingEmpties(pieces);
}

// Generators are declared here, not in the functions that check their arguments: V8 makes a new
// prototype for each evaluation of a `function*` expression, which takes microseconds.
function* lines(text: string): Generator<string, void> {
  const find = (ending: string, from: number): number => {
    const index = text.indexOf(ending, from);
    return index < 0 ? text.length : index;
  };
  let lf = -1;
  let cr = -1;
  for (let start = 0; start < text.length; ) {
    if (lf < start) lf = find("\n", start);
    if (cr < start) cr = find("\r", start);
    const end = Math.min(lf, cr);
    yield text.slice(start, end);
    start = lf === cr + 1 ? lf + 1 : end + 1;
  }
}

function* chars(text: string): Generator<number, void> {
  for (let i = 0; i < text.length; i++) yield text.charCodeAt(i);
}

function* codePoints(text: string): Generator<number, void> {
  for (const character of text) yield character.codePointAt(0) as number;
}

/** The lines of a text, which end with LF, CRLF, CR or the end of the text. */
export function textLines(text: string): Generator<string, void> {
  requireText("lines", text);
  return lines(text);
}

/** The UTF-16 code units of a text. */
export function textChars(text: string): Generator<number, void> {
  requireText("chars", text);
  return chars(text);
}

/** The code points of a text. A surrogate without its partner stands for itself. */
export function textCodePoints(text: string): Generator<number, void> {
  requireText("codePoints", text);
  return codePoints(text);
}
