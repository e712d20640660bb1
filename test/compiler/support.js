import { expect } from "vitest";
import { counting, withSettings } from "../support/engines.js";
import { outcomeOf } from "../support/outcome.js";

/** Checks that `run` gives the same compiled as called, and returns the counters of the compiled run. */
export function compareCompiled(run) {
  const expected = withSettings({ engine: "scalar" }, () => outcomeOf(run));
  const counts = withSettings({ engine: "compiled" }, () => counting(() => outcomeOf(run)));
  expect(counts.result).toBe(expected);
  return counts;
}

/** A function whose text no formatter or test runner has touched. */
export const fromSource = (text) => new Function(`return ${text}`)();
