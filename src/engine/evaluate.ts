import { quantiles } from "../order/quantiles.js";
import { ARRAY_TYPES, type NumericArray, type PrimitiveKind, typedArrayName } from "../plan/kinds.js";
import { requireStorable } from "../plan/limits.js";
import { addStage, type Plan } from "../plan/plan.js";
import { isUnobservable, kindOf, type Segment, segmentOf, sizeOf } from "../plan/segment.js";
import { lengthOf } from "../plan/sources.js";
import type { Terminal } from "../plan/terminals.js";
import type { Reducer } from "../stats/reducer.js";
import { reducerFor } from "../stats/reducer-for.js";
import { PrimitiveStore } from "../stats/stores.js";
import { complete, type Work } from "../util/work.js";
import { endLink, type Link } from "./chain.js";
import { type Context, reportProgress } from "./context.js";
import { runIfShort, runSegment } from "./run.js";
import { sortedSource } from "./sorting.js";

/** The result of the `quantiles` terminal. */
export interface Selected {
  values: Float64Array;
  count: number;
}

function endFor(last: Plan, terminal: Terminal, size?: number): Link {
  return endLink(
    addStage(last, "end", terminal.op, last.kind, undefined, terminal),
    reducerFor(terminal, last.kind, size),
  );
}

export function* reduceSegment(segment: Segment, terminal: Terminal, context: Context): Work<unknown> {
  let size: number | undefined;
  if (terminal.op === "toArray" || terminal.op === "smallest") {
    size = sizeOf(segment);
    if (terminal.op === "toArray") requireStorable(terminal.name, kindOf(segment), size ?? 0);
    else if (size === Infinity) requireStorable("sorted", kindOf(segment), size);
  }
  const { source, stages } = segment;
  const end = endFor(stages.at(-1) ?? (source.op === "sorted" ? source.stage : source), terminal, size);
  yield* runSegment(segment, end, context);
  return end.value instanceof PrimitiveStore ? yield* end.value.join() : (end.value as Reducer).finish();
}

/** A segment's elements in an array that must not be changed: it may be the user's own. */
export function* storedElements(segment: Segment, name: string, context: Context): Work<ArrayLike<unknown>> {
  const { source, stages } = segment;
  if (stages.length === 0 && source.op === "array" && source.kind !== "object") {
    const length = lengthOf(source);
    const isExactType = typedArrayName(source.array) === ARRAY_TYPES[source.kind].name;
    if (isExactType && source.start + length <= source.array.length) {
      requireStorable(name, source.kind, length);
      reportProgress(context, length);
      return (source.array as NumericArray).subarray(source.start, source.start + length);
    }
  }
  return (yield* reduceSegment(segment, { op: "toArray", name }, context)) as ArrayLike<unknown>;
}

/** The work of a terminal operation. */
export function* evaluation(plan: Plan, terminal: Terminal, context: Context): Work<unknown> {
  const segment = segmentOf(plan);
  const { source, stages } = segment;
  if (terminal.op === "quantiles") {
    const values = yield* storedElements(segment, terminal.name, context);
    const selected = yield* quantiles(
      values as NumericArray,
      plan.kind as PrimitiveKind,
      terminal.probabilities,
    );
    return { values: selected, count: values.length } satisfies Selected;
  }
  if (terminal.op === "toArray" && source.op === "sorted" && stages.length === 0) {
    return (yield* sortedSource(source, context)).array;
  }
  if (terminal.op === "count" && isUnobservable(segment)) {
    const size = sizeOf(segment);
    if (size !== undefined) return size;
  }
  return yield* reduceSegment(segment, terminal, context);
}

export function evaluate(plan: Plan, terminal: Terminal, context: Context): unknown {
  if (terminal.op !== "quantiles") {
    const end = endFor(plan, terminal);
    if (runIfShort(plan, end, context)) return (end.value as Reducer).finish();
  }
  return complete(evaluation(plan, terminal, context));
}
