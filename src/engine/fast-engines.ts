import { isIndexed, lengthOf } from "../plan/sources.js";
import type { Work } from "../util/work.js";
import type { Accelerator } from "./accelerator.js";
import { isSatisfied, type Link } from "./chain.js";
import type { Context } from "./context.js";
import { forecast, forecastSort } from "./forecast.js";
import { planJob } from "./job-plan.js";
import { innerLoopFor } from "./loops/generate.js";
import { forecastThreads, runParallel } from "./parallel.js";
import { mayRepayThreads } from "./parallel-screen.js";
import type { LeafSource } from "./readers.js";
import { runSequentially } from "./sequential.js";

function run(source: LeafSource, head: Link, context: Context): Work<void> {
  const { parallel, executor } = context;
  const mayShare = parallel && isIndexed(source) && mayRepayThreads(lengthOf(source), head);
  if ((mayShare || executor !== undefined) && !isSatisfied(head)) {
    const plan = planJob(source, head, context);
    if (typeof plan !== "string") {
      if (executor !== undefined || forecastThreads(plan, context).threads > 1)
        return runParallel(plan, context);
    } else if (executor !== undefined)
      throw new Error(`async: the executor cannot run this pipeline: ${plan}`);
  }
  return runSequentially(source, head, context);
}

export const ACCELERATOR: Accelerator = { run, innerLoop: innerLoopFor, forecast, forecastSort };
