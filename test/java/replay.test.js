import * as madhava from "madhava";
import { describe, expect, test } from "vitest";
import { everyEngine } from "../support/engines.js";
import { caseGroups } from "./cases/index.js";
import { readFixture } from "./fixtures.js";
import { createVocabulary } from "./vocabulary.js";

const JAVA_ERRORS = {
  IllegalArgumentException: "RangeError",
  IllegalStateException: "IllegalStateError",
  NoSuchElementException: "NoSuchElementError",
  NullPointerException: "TypeError",
  UnsupportedOperationException: "TypeError",
};

const byText = (a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1);

/** A value in the form that Recorder.java gives it. */
function toRecord(value) {
  if (typeof value === "bigint") return Number.isSafeInteger(Number(value)) ? Number(value) : `${value}n`;
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Set) return { set: [...value].map(toRecord).sort(byText) };
  if (value instanceof Map) return { map: [...value].map(toRecord).sort(byText) };
  if (Array.isArray(value) || ArrayBuffer.isView(value)) return Array.from(value, toRecord);
  const tag = value.constructor.name;
  if (tag.startsWith("Optional")) return { [tag]: value.isPresent() ? [toRecord(value.orElseThrow())] : [] };
  const figures = [value.getCount(), value.getSum(), value.getMin(), value.getMax(), value.getAverage()];
  return { [tag]: toRecord(figures) };
}

function replay(source) {
  const calls = [];
  const scope = { ...madhava, ...createVocabulary(calls) };
  const run = new Function(...Object.keys(scope), source.startsWith("{") ? source : `return ${source};`);
  let outcome;
  try {
    outcome = toRecord(run(...Object.values(scope)));
  } catch (error) {
    outcome = { throws: error.name, message: error.message };
  }
  return { outcome, calls: calls.join(" ") };
}

function expectedOutcome(recorded) {
  if (recorded?.throws === undefined) return recorded;
  return { throws: JAVA_ERRORS[recorded.throws], message: recorded.message ?? expect.any(String) };
}

describe.each(Object.keys(caseGroups))("%s", (group) => {
  const rows = readFixture(group);

  test("the fixture holds every case", () => {
    expect(rows.map(([source]) => source)).toEqual(caseGroups[group]);
  });

  everyEngine("results and calls are those of Java 17", () => {
    for (const [source, recorded, calls = ""] of rows) {
      expect.soft(replay(source), source).toEqual({ outcome: expectedOutcome(recorded), calls });
    }
  });
});
