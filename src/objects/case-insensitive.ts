import { describe } from "../util/errors.js";

/** Upper case and then lower case, one code point to one, so that ß stays ß and ς meets σ. */
function foldCase(codePoint: number): number {
  const character = String.fromCodePoint(codePoint);
  const upper = character.toUpperCase();
  return (upper.length === character.length ? upper : character).toLowerCase().codePointAt(0) as number;
}

/** The order of Java's `String.CASE_INSENSITIVE_ORDER`, which depends on no locale. */
export function compareIgnoringCase(a: string, b: string): number {
  if (typeof a !== "string" || typeof b !== "string") {
    throw new TypeError(
      `caseInsensitive: cannot compare ${describe(a)} with ${describe(b)}; both must be strings`,
    );
  }
  for (let i = 0; i < a.length && i < b.length; i++) {
    const left = a.codePointAt(i) as number;
    const right = b.codePointAt(i) as number;
    const difference = left === right ? 0 : foldCase(left) - foldCase(right);
    if (difference !== 0) return difference;
    if (left > 0xffff) i++;
  }
  return a.length - b.length;
}
