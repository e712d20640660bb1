import type { Executor } from "../parallel/executor.js";
import { isStage, type Plan } from "../plan/plan.js";
import { partsOf, segmentOf, sizeOfSource } from "../plan/segment.js";
import type { Terminal } from "../plan/terminals.js";
import { describe, requireFunction } from "../util/errors.js";
import type { Work } from "../util/work.js";
import type { Context, Slicing } from "./context.js";
import { evaluation } from "./evaluate.js";

/** How far a terminal has come, in source elements. */
export interface Progress {
  /** The elements dealt with so far. It never falls. */
  done: number;
  /** Undefined where the source is endless or its size is unknown. */
  total: number | undefined;
}

/** The options of `async()`. */
export interface AsyncOptions {
  /** Aborting stops the work and rejects the promise with the signal's reason. */
  signal?: AbortSignal;
  /** Called between slices of the work, and once at its end. */
  onProgress?: (progress: Progress) => void;
  /** Runs the pipeline elsewhere, such as on `bullmqExecutor()`. A pipeline that cannot be sent is rejected. */
  executor?: Executor;
}

/** Shared among the calls in progress, and well under the 50 ms that makes a page feel stuck. */
const SLICE_MS = 10;
/** The clock is read at least this often, in case callbacks suddenly turn slow. */
const LARGEST_BUDGET = 256;
const LONGEST_STEP_MS = 1;

let callsInProgress = 0;

export function checkAsyncOptions(options: AsyncOptions): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(`async: options must be an object, not ${describe(options)}`);
  }
  const { signal, onProgress, executor, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined || "aborted" in options) {
    throw new TypeError(
      `async: unknown option ${unknown ?? "aborted"}; pass { signal, onProgress, executor }`,
    );
  }
  if (onProgress !== undefined) requireFunction("async", "onProgress", onProgress);
  if (signal !== undefined && typeof signal?.addEventListener !== "function") {
    throw new TypeError(`async: signal must be an AbortSignal, not ${describe(signal)}`);
  }
  if (executor !== undefined && typeof executor?.open !== "function") {
    throw new TypeError(
      `async: executor must be an Executor, with an open method, not ${describe(executor)}`,
    );
  }
}

/** These run in several rounds, and the first would be sent out before a later one is refused. */
function requireOneRound(plan: Plan): void {
  const { op, name } = segmentOf(plan).source;
  if (op !== "concat" && op !== "sorted") return;
  const remedy = op === "concat" ? "send each part by itself" : "leave it out, or use parallel()";
  throw new Error(`async: the executor cannot run this pipeline: ${name} cannot be sent; ${remedy}`);
}

/** Resolves in a later task. Timers would do, but browsers hold nested ones back by 4 ms. */
function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    if (typeof setImmediate === "function") setImmediate(resolve);
    else if (typeof MessageChannel !== "function") setTimeout(resolve);
    else {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = () => resolve(port1.close());
      port2.postMessage(0);
    }
  });
}

function sourceTotal(plan: Plan): number | undefined {
  let { source } = segmentOf(plan);
  while (source.op === "sorted") source = source.input.source;
  if (source.op !== "concat") return sizeOfSource(source);
  let total = 0;
  for (const part of partsOf(source))
    total += (isStage(part) ? sourceTotal(part) : sizeOfSource(part)) ?? Infinity;
  return total;
}

/** Works until the slice is used up, the work waits for a promise, or it is done. */
function runSlice(work: Work<unknown>, slicing: Slicing): ReturnType<Work<unknown>["next"]> {
  let now = performance.now();
  const deadline = now + SLICE_MS / callsInProgress;
  for (;;) {
    const step = work.next();
    const before = now;
    now = performance.now();
    slicing.budget = now - before > LONGEST_STEP_MS ? 1 : Math.min(LARGEST_BUDGET, slicing.budget * 2);
    if (step.done || step.value !== undefined || now >= deadline) return step;
  }
}

/** Runs a terminal in slices, between which the event loop has its turn. */
export async function evaluateAsync(
  plan: Plan,
  terminal: Terminal,
  modes: Context,
  options: AsyncOptions,
): Promise<unknown> {
  const { signal, onProgress, executor } = options;
  if (executor !== undefined) requireOneRound(plan);
  const { parallel, fastMath } = modes;
  const slicing: Slicing = { budget: 1, done: 0 };
  const work = evaluation(plan, terminal, { parallel, fastMath, slicing, executor });
  const size = sourceTotal(plan);
  const total = size === Infinity ? undefined : size;
  let reported = 0;
  let wake = (): void => {};
  const onAbort = (): void => wake();
  signal?.addEventListener("abort", onAbort);
  callsInProgress++;
  try {
    for (;;) {
      if (signal?.aborted) throw signal.reason;
      const step = runSlice(work, slicing);
      if (step.done) {
        onProgress?.({ done: total ?? slicing.done, total });
        return step.value;
      }
      if (slicing.done > reported) {
        reported = slicing.done;
        onProgress?.({ done: Math.min(reported, total ?? reported), total });
      }
      if (signal?.aborted) continue;
      await new Promise<void>((resolve) => {
        wake = resolve;
        (step.value ?? nextTask()).then(resolve, resolve);
      });
    }
  } finally {
    callsInProgress--;
    signal?.removeEventListener("abort", onAbort);
    work.return(undefined);
  }
}
