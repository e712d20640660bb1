import { elementAt, linspaceStep } from "../plan/elements.js";
import { copyInto, type Numeric, type TypedArray } from "../plan/kinds.js";
import type { ArraySource, IndexedSource, LinspaceSource } from "../plan/plan.js";
import { enter } from "../plan/values.js";
import { counters } from "../util/counters.js";
import type { Block } from "./workspace.js";

interface SourceKernels {
  fillIntRange(pointer: number, count: number, first: number, step: number): void;
  fillLongRange(pointer: number, count: number, first: bigint, step: bigint): void;
  fillLinspace(pointer: number, count: number, firstIndex: number, start: number, step: number): void;
}

function fillLinspace(source: LinspaceSource, position: number, count: number, block: Block): void {
  const { workspace, pointer, values } = block;
  const step = linspaceStep(source);
  if (step === undefined) {
    for (let i = 0; i < count; i++) values[i] = elementAt(source, position + i) as number;
    return;
  }
  workspace
    .kernels<SourceKernels>("source")
    .fillLinspace(pointer, count, source.start + position, source.first, step);
  // The first and last points are the given ones, not computed.
  for (const i of [0, count - 1]) values[i] = elementAt(source, position + i) as number;
}

function copyElements(source: ArraySource, position: number, count: number, { values }: Block): number {
  const { array, kind, name } = source;
  const first = source.start + position;
  // A typed array may have been detached or shrunk since the stream was made.
  if (ArrayBuffer.isView(array) && first + count <= array.length) {
    copyInto(values, (array as unknown as TypedArray).subarray(first, first + count));
    return count;
  }
  let copied = 0;
  try {
    for (; copied < count; copied++) values[copied] = enter(kind, array[first + copied], name) as Numeric;
  } catch (error) {
    if (copied === 0) throw error;
  }
  return copied;
}

/**
 * Puts up to `count` elements of a source, from `position` on, into a block. Returns their number,
 * at least 1. An invalid element throws only when it is the first, and so is really needed.
 */
export function fillBlock(source: IndexedSource, position: number, count: number, block: Block): number {
  if (source.op === "array") return copyElements(source, position, count, block);
  if (source.op === "linspace") fillLinspace(source, position, count, block);
  else {
    const kernels = block.workspace.kernels<SourceKernels>("source");
    const first = elementAt(source, position);
    if (source.kind === "int")
      kernels.fillIntRange(block.pointer, count, first as number, source.step as number);
    else kernels.fillLongRange(block.pointer, count, first as bigint, source.step as bigint);
  }
  counters.rangeKernel += count;
  return count;
}
