import { elementAt } from "../plan/elements.js";
import { closeAfterError } from "../plan/pipeline.js";
import { isStage, type Plan } from "../plan/plan.js";
import { partsOf, type Segment, segmentOf } from "../plan/segment.js";
import { isIndexed, lengthOf } from "../plan/sources.js";
import { settings } from "../util/settings.js";
import { complete, type Work } from "../util/work.js";
import { installed } from "./accelerator.js";
import { isSatisfied, Link, linkStages } from "./chain.js";
import { type Context, reportProgress } from "./context.js";
import { openReader, readThrough } from "./cursor.js";
import { finishGatherers } from "./expanding.js";
import { mayRepayThreads } from "./parallel-screen.js";
import { END, type LeafSource, PAUSE, type Reader, type ReaderSource } from "./readers.js";
import { push } from "./scalar.js";
import { sortedSource } from "./sorting.js";
import { BLOCK_FROM } from "./thresholds.js";

/** Runs a short, plain pipeline with no planning at all. Returns false, having done nothing, for any other. */
export function runIfShort(plan: Plan, tail: Link, context: Context): boolean {
  if (settings.engine !== "auto" || context.fastMath) return false;
  let head = tail;
  let source = plan;
  for (; isStage(source); source = source.upstream) {
    if (source.op === "sorted" || source.op === "gather") return false;
    head = new Link(source, head);
  }
  if (!isIndexed(source)) return false;
  const length = lengthOf(source);
  if (length >= BLOCK_FROM || (context.parallel && mayRepayThreads(length, head))) return false;
  let wantsMore = !isSatisfied(head);
  for (let i = 0; wantsMore && i < length; i++) wantsMore = push(head, elementAt(source, i));
  return true;
}

/** Passes a plan's elements to the chain at `tail`, without pausing. */
export function drive(plan: Plan, tail: Link, context: Context): void {
  if (!runIfShort(plan, tail, context)) complete(runSegment(segmentOf(plan), tail, context));
}

/** Pushes up to `count` elements. Returns false when the run is over. */
export function pushFrom(reader: Reader, head: Link, count: number): boolean {
  for (let i = 0; i < count; i++) {
    const value = reader.next();
    if (value === END || (value !== PAUSE && !push(head, value))) return false;
  }
  return true;
}

/** Pushes up to `limit` elements, with pauses. Returns false when the run is over. */
export function* pushAll(reader: Reader, head: Link, context: Context, limit = Infinity): Work<boolean> {
  for (let left = limit; left > 0; ) {
    const count = Math.min(left, context.slicing?.budget ?? BLOCK_FROM);
    if (isSatisfied(head) || !pushFrom(reader, head, count)) return false;
    reportProgress(context, count);
    left -= count;
    if (context.slicing !== undefined) yield;
  }
  return true;
}

/** Runs `work` on a reader of the source, which is closed however the work ends. */
export function* reading(source: LeafSource, work: (reader: Reader) => Work<unknown>): Work<void> {
  const reader = openReader(source);
  try {
    yield* work(reader);
  } catch (error) {
    closeAfterError(reader, error);
  } finally {
    reader.close();
  }
}

function runLeaf(source: LeafSource, head: Link, context: Context): Work<void> {
  return (
    installed.accelerator?.run(source, head, context) ??
    reading(source, (reader) => pushAll(reader, head, context))
  );
}

/**
 * How many leading stages `async()` must pull instead of push: an inner stream that is pushed runs
 * to its end without yielding. Stages that push for themselves keep the usual order of calls.
 */
function pulledStageCount({ stages }: Segment): number {
  const pushing = stages.findIndex(({ op }) => op === "mapMulti" || op === "gather");
  return (pushing < 0 ? stages : stages.slice(0, pushing)).map(({ op }) => op).lastIndexOf("flatten") + 1;
}

function pulledSource({ source, stages }: Segment, count: number, context: Context): ReaderSource {
  const open = (): Reader => {
    const base = openReader(source);
    const next = (): unknown => {
      const value = base.next();
      if (value !== END && value !== PAUSE && source.op !== "sorted") reportProgress(context, 1);
      return value;
    };
    return readThrough({ next, close: () => base.close() }, stages.slice(0, count));
  };
  return { op: "reader", name: source.name, kind: stages[count - 1].kind, open };
}

/** Passes a segment's elements to the chain at `tail`. */
export function* runSegment(segment: Segment, tail: Link, context: Context): Work<void> {
  const { source, stages } = segment;
  const pulled = context.slicing === undefined ? 0 : pulledStageCount(segment);
  const head = linkStages(stages.slice(pulled), tail);
  if (pulled > 0) {
    yield* runLeaf(pulledSource(segment, pulled, context), head, { ...context, isRereading: true });
  } else if (source.op === "sorted") {
    yield* runLeaf(yield* sortedSource(source, context), head, { ...context, isRereading: true });
  } else if (source.op === "concat") {
    for (const part of partsOf(source)) {
      if (isSatisfied(head)) break;
      if (context.slicing === undefined && runIfShort(part, head, context)) continue;
      yield* runSegment(segmentOf(part), head, context);
      yield;
    }
  } else yield* runLeaf(source, head, context);
  finishGatherers(head, tail);
}
