import type { Callback } from "../../plan/plan.js";
import { interpret } from "../ir/interpret.js";
import type { BoundValue, Lambda, Value, ValueType } from "../ir/ir.js";

/** Signs, fractions and sizes, so that another `abs`, `floor` or `min` shows itself. */
const DOUBLES = [0.625, -2.75, 37.5, 1e7 + 0.25];
const INTEGERS = [1, -7, 38, 10_000_019];

/**
 * Source text cannot show that `Math` or `BigInt` names something else where the callback was
 * written. This calls the callback on a few values on which its IR gives a result, and compares.
 */
export function agreesWithCallback(
  callback: Callback,
  lambda: Lambda,
  values: readonly BoundValue[],
  parameters: readonly ValueType[],
  takesDoubles: boolean,
): boolean {
  const samples = takesDoubles ? DOUBLES : INTEGERS;
  return samples.every((_, round) => {
    const args = parameters.map((type, position): Value => {
      const index = (round + position) % samples.length;
      return type === "bigint" ? BigInt(INTEGERS[index]) : samples[index];
    });
    const expected = interpret(lambda, args, values);
    if (expected === undefined) return true;
    try {
      const actual = callback(...args);
      return Object.is(typeof expected === "boolean" ? Boolean(actual) : actual, expected);
    } catch {
      return false;
    }
  });
}
