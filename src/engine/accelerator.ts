import type { Kind } from "../plan/kinds.js";
import type { Plan, Stage } from "../plan/plan.js";
import type { Engine } from "../util/settings.js";
import type { Work } from "../util/work.js";
import type { Link } from "./chain.js";
import type { Context } from "./context.js";
import type { LeafSource } from "./readers.js";

/** Runs an inner stream into the links after a `flatten`. False means that it is not for this plan. */
export type InnerLoop = (plan: Plan, flatten: Link) => boolean;

export interface Verdict {
  readonly engine: Engine;
  readonly reason?: string;
}

/** How a source and its stages would run, if the terminal has no callback. */
export interface Forecast {
  readonly source: Verdict;
  readonly verdicts: ReadonlyMap<Stage, Verdict>;
  readonly threads: number;
}

/** The engines above the scalar one. */
export interface Accelerator {
  /** Passes a source's elements to the chain at `head`, until either has had enough. */
  run(source: LeafSource, head: Link, context: Context): Work<void>;
  /** A loop for inner streams shaped like `plan`, if one can be made. */
  innerLoop(plan: Plan, flatten: Link): InnerLoop | undefined;
  forecast(source: LeafSource, stages: readonly Stage[], context: Context): Forecast;
  forecastSort(kind: Kind, size: number | undefined): Verdict;
}

/**
 * Filled in by the package's entry point. The scalar engine does not import the others, so that a
 * bundle with only `Optional`, whose `stream()` needs streams, has no parser and no WebAssembly.
 */
export const installed: { accelerator?: Accelerator } = {};
