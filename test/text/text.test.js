import fc from "fast-check";
import { IntStream, Stream } from "madhava";
import { expect, test } from "vitest";

test("a string pattern matches literally", () => {
  for (const separator of [".", "|", "\\", "[a]", "(", "$^", "a+", "{1}"]) {
    expect(Stream.split(`1${separator}2`, separator).toList()).toEqual(["1", "2"]);
  }
});

test("a RegExp keeps its flags, and its lastIndex neither matters nor changes", () => {
  const pattern = Object.assign(/x/giy, { lastIndex: 3 });
  expect(Stream.split("1X2x3", pattern).toList()).toEqual(["1", "2", "3"]);
  expect(pattern.lastIndex).toBe(3);
  expect(Stream.split("a\u{1f600}", /(?:)/u).toList()).toEqual(["a", "\u{1f600}"]);
});

test("lines are the pieces between endings, with none after the last ending", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "\r", "\n") });
  const property = fc.property(texts, (text) => {
    const expected = text.split(/\r\n|\r|\n/);
    if (expected.at(-1) === "") expected.pop();
    expect(Stream.lines(text).toList()).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("arguments are checked before any terminal", () => {
  expect(() => Stream.split(1, ",")).toThrow("split: text must be a string, not 1");
  expect(() => Stream.split("a")).toThrow("split: pattern must be a RegExp or a string, not undefined");
  for (const source of [Stream.lines, IntStream.chars, IntStream.codePoints]) {
    expect(() => source(null)).toThrow(TypeError);
  }
});
