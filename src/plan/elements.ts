import type { IndexedSource, LinspaceSource } from "./plan.js";
import { enter } from "./values.js";

/** The gap between points, or undefined where the span is too wide for a double. */
export function linspaceStep({ first, last, points }: LinspaceSource): number | undefined {
  return Number.isFinite(last - first) ? (last - first) / Math.max(1, points - 1) : undefined;
}

function linspacePoint(source: LinspaceSource, index: number): number {
  const { first, last, points } = source;
  if (index === 0) return first;
  if (index === points - 1) return last;
  const step = linspaceStep(source);
  if (step !== undefined) return first + index * step;
  return 2 * (first / 2 + index * ((last / 2 - first / 2) / (points - 1)));
}

export function elementAt(source: IndexedSource, index: number): unknown {
  if (source.op === "array") return enter(source.kind, source.array[source.start + index], source.name);
  if (source.op === "linspace") return linspacePoint(source, source.start + index);
  if (source.kind === "int") return ((source.first as number) + index * (source.step as number)) | 0;
  return (source.first as bigint) + BigInt(index) * (source.step as bigint);
}
