// The parser may refuse any function, but what it accepts must be what acorn reads.
import { readFileSync } from "node:fs";
import { parse, parseExpressionAt } from "acorn";
import { transformSync } from "esbuild";
import { expect, test } from "vitest";
import { parseFunction } from "../../src/compiler/translate/parse.js";
import { Refusal } from "../../src/compiler/translate/refusal.js";

const OPTIONS = { ecmaVersion: "latest", allowImportExportEverywhere: true, checkPrivateFields: false };
/** The translator refuses these by their type, without looking inside. */
const OPAQUE = /^(Array|New|Chain|This|Spread|Rest|Template|RegularExpression)/;

function expectSameTree(ours, theirs, source) {
  if (typeof ours !== "object" || ours === null) {
    if (!Object.is(ours, theirs)) expect(ours, source).toBe(theirs);
  } else if (OPAQUE.test(ours.type)) {
    // A chain that starts with `new` counts as part of it, and an escaped string as a template.
    const mayDiffer = /^(New|Chain|Template|Regular)/.test(ours.type) || theirs.type === "Super";
    if (!mayDiffer) expectSameTree(ours.type, theirs.type, source);
  } else {
    if (Array.isArray(ours)) expectSameTree(ours.length, theirs.length, source);
    else expectSameTree(false, Boolean(theirs.async || theirs.generator || theirs.optional), source);
    for (const [field, value] of Object.entries(ours)) {
      const isLeftOver = field === "operator" && ours.type === "AssignmentPattern";
      if (field !== "isArrow" && field !== "directive" && !isLeftOver)
        expectSameTree(value, theirs[field], source);
    }
  }
}

/** True if the parser accepts the source. */
function agrees(source, theirs = parseExpressionAt(`(${source})`, 0, OPTIONS)) {
  let ours;
  try {
    ours = parseFunction(source);
  } catch (error) {
    if (error instanceof Refusal) return false;
    throw error;
  }
  expectSameTree(ours, theirs, source);
  return true;
}

test.each([
  "x => 2 ** 3 ** -x * 4 - 5 - 6 << 1 < 2 == 3 & 4 ^ 5 | 6 && 7 || 8",
  "x => x ?.5 : 1.e3 + .5e-1 + 0xEn + 0xe+1 + 0b11 + 0O17 + 1_000.0_1 + 0n + 1_0n + 0.",
  "x => x+++x-- - -x + +x / 2 /x",
  "x => (x >>>= 1, x **= 2, x ??= 3, x ||= x &&= 4, x >= 1, x !== 2, x !=!x, x ==-x)",
  "x => 1..toFixed(x).new.in",
  "(x, { a, b: { c } = d, 'e': f, g = 1 }, h = 2,) => a[x]",
  "x => x ? (y) => y : z => z",
  "(é, $, _𐐀) => é",
  "async => async",
  "function name(a) { 'use strict'; function inner() {} return inner }",
  "x => { a: b: for (;;) { if (x) continue a; else if (x) break\nb\n} }",
  "x => { let a\nlet b = a\n++b\nb\n(a)\nreturn\nb }",
  "x => { return /*\n*/ x }",
  "x => { return /* */ x // }\n}",
  "x => { x\u2028--x\r++x }",
  "x => { const f = () => {}\n(x)\nconst g = () => {}\n-x\nconst h = () => {}\n[x]\nconst i = () => {}\n/x/ }",
  "x => (() => {})() + (y => y)(x)",
  "x => { do x--; while (x) return x }",
  "x => { if (x) ; else {} /}/.test(x); var a, { b } = x }",
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it is the source of a template
  "x => { if (x) throw new a.B(`'${x + `${{ x }.x}`}\\`$ /*`, /[/']\\//g, '\\'', [, ...x], x?.[0]); return x }",
])("it reads %j", (source) => expect(agrees(source)).toBe(true));

test.each(["f(x) { return x }", "'a b'(x) {}", "[a.b](x) {}", "1(x) {}", "new(x) {}", "if(x) {}"])(
  "it reads the method %s",
  (source) => {
    expect(agrees(source, parseExpressionAt(`({${source}})`, 0, OPTIONS).properties[0].value)).toBe(true);
  },
);

test.each([
  "x => 010",
  "x => 09.5",
  "x => x <!-- x\n",
  "x => { x\n--> x\n}",
  "x => \\u0078",
  "x => { let\nin\nx }",
  "x => { if (x) let\ny = 1 }",
  "x => { using y = x }",
  "x => { const f = async () => 1 }",
  "x => { const f = async y => 1 }",
  "x => { async function f() {} }",
  "x => { function* f() {} }",
  "x => { for (x in y); }",
  "x => { for (const y of x); }",
  "x => class {}",
  "x => ({ get a() {} })",
  "async (x) => x",
  "async function (x) {}",
  "function* (x) {}",
  `x => ${"(".repeat(9000)}x${")".repeat(9000)}`,
])("it refuses case %#", (source) => expect(() => parseFunction(source)).toThrow(Refusal));

function* functionsOf(node) {
  if (node?.type?.endsWith?.("FunctionExpression")) yield node;
  for (const child of Object.values(node ?? {})) if (typeof child === "object") yield* functionsOf(child);
}

test.each(["acorn/dist/acorn.mjs", "uplot/dist/uPlot.esm.js", "terser/dist/bundle.min.js"])(
  "it agrees on the functions of %s, as written and minified",
  (path) => {
    const written = readFileSync(`node_modules/${path}`, "utf8");
    for (const text of [written, transformSync(written, { minify: true }).code]) {
      const functions = [...functionsOf(parse(text, OPTIONS))];
      // The text of a method's node starts at its parameters.
      const sourceOf = ({ start, end, type }) =>
        (type[0] === "F" && text[start] === "(" ? "function" : "") + text.slice(start, end);
      const accepted = functions.filter((node) => agrees(sourceOf(node), node));
      expect(accepted.length).toBeGreaterThan(0.8 * functions.length);
    }
  },
);
