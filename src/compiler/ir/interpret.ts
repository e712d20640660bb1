import type { TypedArray } from "../../plan/kinds.js";
import { type Body, type BoundValue, isWithin, LARGEST_BIGINT, type Lambda, type Value } from "./ir.js";
import { evaluateOperator } from "./operators.js";

const FELL_THROUGH = -1;
const GAVE_UP = -2;
const MOST_ITERATIONS = 200;

/** The result of a lambda, or undefined if it bails out or takes long. It serves to probe, not to run. */
export function interpret(
  lambda: Lambda,
  args: readonly Value[],
  bound: readonly BoundValue[],
): Value | undefined {
  const variables: Value[] = [...args];
  let iterations = 0;

  /** Gives the depth of the `break` that left the body, if one did. */
  function run(body: Body): number {
    for (const node of body) {
      let value: Value | undefined;
      let exit = FELL_THROUGH;
      switch (node.op) {
        case "constant":
          value = node.value;
          break;
        case "copy":
          value = variables[node.from];
          break;
        case "apply":
          value = evaluateOperator(
            node.operator,
            node.args.map((arg) => variables[arg]),
          );
          break;
        case "bound":
          value = bound[node.slot] as Value;
          break;
        case "length":
          value = (bound[node.slot] as TypedArray).length;
          break;
        case "element":
          value = (bound[node.slot] as TypedArray)[variables[node.index] as number];
          break;
        case "if":
          exit = run(variables[node.test] ? node.yes : node.no);
          if (exit !== FELL_THROUGH) return exit;
          continue;
        case "block":
        case "loop":
          do exit = ++iterations > MOST_ITERATIONS ? GAVE_UP : run(node.body);
          while (exit === FELL_THROUGH && node.op === "loop");
          if (exit === GAVE_UP) return exit;
          if (exit > 0) return exit - 1;
          continue;
        case "break":
          return node.depth;
        case "bail":
          return GAVE_UP;
      }
      if (value === undefined || (typeof value === "bigint" && !isWithin(value, LARGEST_BIGINT)))
        return GAVE_UP;
      variables[node.to] = value;
    }
    return FELL_THROUGH;
  }

  return run(lambda.body) === GAVE_UP ? undefined : variables[lambda.result];
}
