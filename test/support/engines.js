import { configure } from "madhava";
import { test } from "vitest";
import { counters } from "../../src/util/counters.js";

export const ENGINES = ["scalar", "block", "compiled", "auto"];

/** Runs `work` with some options of `configure`, and restores the defaults. */
export function withSettings(options, work) {
  const restore = () => configure({ engine: "auto", threads: "auto", eval: true, webAssembly: true });
  configure(options);
  let result;
  try {
    result = work();
  } finally {
    if (!(result instanceof Promise)) restore();
  }
  return result instanceof Promise ? result.finally(restore) : result;
}

/** States a contract once, and tests it on every engine. `work` gets the engine's name. */
export function everyEngine(title, work) {
  for (const engine of ENGINES)
    test(`${title} [${engine}]`, () => withSettings({ engine }, () => work(engine)));
}

/** How far each fast path's counter moves while `work` runs, with its result as `result`. */
export function counting(work) {
  const before = { ...counters };
  const result = work();
  return {
    ...Object.fromEntries(Object.entries(counters).map(([name, n]) => [name, n - before[name]])),
    result,
  };
}
