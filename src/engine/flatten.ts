import { closeAfterError, Pipeline } from "../plan/pipeline.js";
import { convertTo, type Plan, type Stage } from "../plan/plan.js";
import { collectionSource } from "../plan/sources.js";
import { describe } from "../util/errors.js";
import { settings } from "../util/settings.js";
import { type InnerLoop, installed } from "./accelerator.js";
import { isSatisfied, type Link } from "./chain.js";
import { drive } from "./run.js";
import { INNER_LOOP_FROM } from "./thresholds.js";

/** What a `flatMap` callback returned, as a stream. */
export function innerPipeline({ kind, name }: Stage, result: unknown): Pipeline {
  if (result instanceof Pipeline) return result;
  if (typeof (result as Iterable<unknown>)[Symbol.iterator] !== "function") {
    throw new TypeError(
      `${name}: ${describe(result)} is not a stream, an iterable or null; use map for one value`,
    );
  }
  return new Pipeline(collectionSource(kind, name, result));
}

export function claimInner({ kind, name }: Stage, inner: Pipeline): Plan {
  return convertTo(inner.claim(), kind, name);
}

function runUnmatched(link: Link, plan: Plan, { controls }: Pipeline): void {
  // Inner streams may change shape, so try for a new loop at every doubling of the misses.
  const misses = link.count++;
  const isDue = misses >= INNER_LOOP_FROM || settings.engine !== "auto";
  if (isDue && (misses & (misses - 1)) === 0 && settings.engine !== "scalar") {
    link.value = installed.accelerator?.innerLoop(plan, link);
  }
  drive(plan, link.next, controls.parallel ? { parallel: false, fastMath: controls.fastMath } : controls);
}

/** Runs one inner stream of `flatMap` into the rest of the chain, and closes it. */
export function flatten(link: Link, result: unknown): boolean {
  if (result === null || result === undefined) return true;
  const inner = innerPipeline(link.stage, result);
  const plan = claimInner(link.stage, inner);
  try {
    if (!(link.value as InnerLoop | undefined)?.(plan, link)) runUnmatched(link, plan, inner);
  } catch (error) {
    closeAfterError(inner, error);
  }
  inner.close();
  return !isSatisfied(link.next);
}
