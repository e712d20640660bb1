import { closeAfterError, Pipeline } from "../plan/pipeline.js";
import { convertTo, type Plan, type Stage } from "../plan/plan.js";
import { collectionSource } from "../plan/sources.js";
import { describe } from "../util/errors.js";
import { settings } from "../util/settings.js";
import { type InnerLoop, installed } from "./accelerator.js";
import { isSatisfied, type Link } from "./chain.js";
import type { Context } from "./context.js";
import { isErrorCatchable } from "./expanding.js";
import { drive } from "./run.js";
import { INNER_LOOP_FROM } from "./thresholds.js";

/** An inner stream runs through the outer one's later stages, so its own modes must not apply. */
const INNER_CONTEXT: Context = { parallel: false, fastMath: false };
const SCALAR_CONTEXT: Context = { parallel: false, fastMath: false, isScalar: true };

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

function runUnmatched(link: Link, plan: Plan): void {
  // Inner streams may change shape, so try for a new loop at every doubling of the misses.
  const misses = link.count++;
  const isDue = settings.engine === "auto" ? misses >= INNER_LOOP_FROM : settings.engine === "block";
  if (isDue && (misses & (misses - 1)) === 0) {
    link.value = installed.accelerator?.innerLoop(plan, link);
  }
  drive(plan, link.next, INNER_CONTEXT);
}

/** Runs one inner stream of `flatMap` into the rest of the chain, and closes it. */
export function flatten(link: Link, result: unknown): boolean {
  if (result === null || result === undefined) return true;
  const inner = innerPipeline(link.stage, result);
  const plan = claimInner(link.stage, inner);
  try {
    // The faster engines take an error or a stop to be the end of the run, but a mapper may go on after either.
    if (isErrorCatchable()) drive(plan, link.next, SCALAR_CONTEXT);
    else if (!(link.value as InnerLoop | undefined)?.(plan, link)) runUnmatched(link, plan);
  } catch (error) {
    closeAfterError(inner, error);
  }
  inner.close();
  return !isSatisfied(link.next);
}
