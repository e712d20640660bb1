// Decides whether a job is worth sharing out, and by which route.
import type { Execution, PartialResult } from "../parallel/executor.js";
import { coreCount, hasSharedMemory } from "../parallel/host.js";
import { JobRunner } from "../parallel/job.js";
import { worthwhileLength } from "../parallel/pacer.js";
import { obtainThreads, poolObstacle, threads as poolThreads } from "../parallel/pool.js";
import { poolExecutor } from "../parallel/pool-executor.js";
import { bytesToCopy, SharedCopy, withCompactValues } from "../parallel/shared-copy.js";
import { sliceSource } from "../plan/sources.js";
import { settings } from "../util/settings.js";
import type { Work } from "../util/work.js";
import type { Context } from "./context.js";
import type { JobPlan } from "./job-plan.js";
import { distribute } from "./parallel-async.js";
import { Ledger } from "./parallel-ledger.js";
import { runOnBoard } from "./parallel-sync.js";

/** Waking running threads and merging their results takes about a tenth of this. */
const LEAST_SHARED_NS = 2e6;
/** Twice what a byte costs to copy into fresh memory, so that two threads at least break even. */
const LEAST_NS_PER_BYTE = 1;
/** Threads start once this much work, of one job or of several, could have used them. */
const WORK_TO_START_NS = 40e6;
/** Without shared memory, bound arrays are cloned for each thread in one step that cannot yield. */
const MOST_CLONED_BYTES = 2 ** 24;
const TRIAL_MS = 0.25;
const LONGEST_TRIAL_MS = 2;

const DECLINED: PartialResult = {
  partial: undefined,
  done: 0,
  isFinal: false,
  isTimedOut: false,
  milliseconds: 0,
};

let missedNs = 0;

const isForced = (): boolean => settings.engine === "compiled";
const threadCount = (): number => (settings.threads === "auto" ? coreCount() : settings.threads);

function hostReason({ job }: JobPlan, context: Context): string | undefined {
  if (settings.threads === 1) return "configure({ threads: 1 }) allows one thread";
  const obstacle = poolObstacle();
  if (obstacle !== undefined) return obstacle;
  if (threadCount() === 1) return "this host has one core";
  if (hasSharedMemory()) return undefined;
  if (context.slicing === undefined) {
    return "synchronous terminals need cross-origin isolation to use threads; use async(), which does not";
  }
  if (bytesToCopy(job).values <= MOST_CLONED_BYTES) return undefined;
  return "bound arrays of more than 16 MiB need cross-origin isolation to reach other threads";
}

/** Why `length` elements of `cost` nanoseconds each do not repay sharing, if they do not. */
function costReason({ job }: JobPlan, length: number, cost: number): string | undefined {
  if (length < 2) return "a single element cannot be split";
  if (isForced()) return undefined;
  if (length * cost < LEAST_SHARED_NS || length < 4 * worthwhileLength(job.terminal)) {
    return "too little work to repay other threads";
  }
  const { source, values } = bytesToCopy(job);
  const stored = job.terminal.op === "toArray" ? 8 * length : 0;
  if (length * cost >= LEAST_NS_PER_BYTE * (source + values + stored)) return undefined;
  const remedy = stored === 0 ? "; arrays on a SharedArrayBuffer need no copy" : "";
  return `memory-bound: copying the elements between threads would cost more than it saves${remedy}`;
}

/** Whether to share this plan out. It starts no worker. */
export function forecastThreads(plan: JobPlan, context: Context): { threads: number; reason?: string } {
  const reason = hostReason(plan, context) ?? costReason(plan, plan.length, plan.cost);
  return reason === undefined ? { threads: threadCount() } : { threads: 1, reason };
}

/**
 * Runs the next elements here for a moment. Returns what one costs in nanoseconds, or Infinity if the
 * first took too long or needs the real callbacks.
 */
function* trial(ledger: Ledger, runner: JobRunner, guess: number): Work<number> {
  const { job } = ledger.plan;
  let length = Math.max(worthwhileLength(job.terminal), Math.ceil((TRIAL_MS * 1e6) / guess / 4));
  for (; ; length *= 4) {
    const start = ledger.settled;
    const asked = Math.min(length, ledger.limit - start);
    const began = performance.now();
    const result = runner.run(
      sliceSource(job.source, start, asked),
      () => performance.now() - began > LONGEST_TRIAL_MS,
    );
    const milliseconds = performance.now() - began;
    if (result.done === 0 && !result.isFinal) return Infinity;
    yield* ledger.record({ start, end: start + (result.isFinal ? asked : result.done), ...result }, false);
    if (ledger.isComplete || result.done < asked || milliseconds >= TRIAL_MS) {
      return (Math.max(milliseconds, TRIAL_MS) * 1e6) / result.done;
    }
  }
}

/** Works alone while that is quicker. Returns an element's cost, or undefined if the rest should stay here too. */
function* headStart(ledger: Ledger, runner: JobRunner, isAsync: boolean): Work<number | undefined> {
  let cost = yield* trial(ledger, runner, ledger.plan.cost);
  const remaining = ledger.limit - ledger.settled;
  if (costReason(ledger.plan, remaining, cost) !== undefined) return undefined;
  if (poolThreads.length === 0) {
    missedNs += remaining * cost;
    if (missedNs < WORK_TO_START_NS) return undefined;
    missedNs = 0;
  }
  const isStarting = (): boolean => {
    const threads = obtainThreads(threadCount());
    return threads.length > 0 && !threads.some(({ hasStarted }) => hasStarted);
  };
  while (isAsync && cost < Infinity && !ledger.isComplete && isStarting())
    cost = yield* trial(ledger, runner, cost);
  return cost;
}

/** What the pool fails to run, this thread runs. */
function forgiving(execution: Execution): Execution {
  const { concurrency, partitionMs } = execution;
  return {
    concurrency,
    partitionMs,
    run: (partition) => execution.run(partition).catch(() => DECLINED),
    close: () => execution.close(),
  };
}

/** Undefined where pipelines are nested so deep, or are so many, that no workspace is left. */
function runnerFor({ job }: JobPlan): JobRunner | undefined {
  try {
    return new JobRunner(job);
  } catch {
    return undefined;
  }
}

/** It may leave the ledger incomplete, where threads turn out not to pay. */
function* shareWithPool(ledger: Ledger, isAsync: boolean): Work<void> {
  const { plan } = ledger;
  const copy = new SharedCopy();
  let runner = runnerFor(plan);
  if (runner === undefined) return;
  try {
    const cost = isForced() ? plan.cost : yield* headStart(ledger, runner, isAsync);
    if (cost === undefined || ledger.isComplete) return;
    const job = hasSharedMemory() ? yield* copy.of(plan.job, !isAsync) : withCompactValues(plan.job);
    if (job === undefined) return;
    if (!isAsync) return runOnBoard(ledger, job, runner, threadCount(), cost);
    runner.release();
    runner = undefined;
    yield* distribute(ledger, forgiving(poolExecutor(threadCount()).open(job)), cost);
  } finally {
    runner?.release();
    copy.release();
  }
}

/** Runs a job on the context's executor, or else on the pool. */
export function* runParallel(plan: JobPlan, context: Context): Work<void> {
  const ledger = new Ledger(plan, context);
  if (context.executor !== undefined) yield* distribute(ledger, context.executor.open(plan.job), plan.cost);
  else yield* shareWithPool(ledger, context.slicing !== undefined);
  if (!ledger.isComplete) yield* ledger.runHere(ledger.limit);
}
