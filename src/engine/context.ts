import type { Executor } from "../parallel/executor.js";

/** What the driver of `async()` shares with the engines. */
export interface Slicing {
  /** The most elements to pass to user callbacks before yielding. The driver adapts it. */
  budget: number;
  /** Source elements read so far. */
  done: number;
}

/** How one terminal operation is to run. */
export interface Context {
  readonly parallel: boolean;
  readonly fastMath: boolean;
  /** Present under `async()`. */
  readonly slicing?: Slicing;
  /** Where `async({ executor })` sends the work. */
  readonly executor?: Executor;
  /** True where no other engine may be used. */
  readonly isScalar?: boolean;
  /** True while reading sorted elements, which were counted as progress on their way in. */
  readonly isRereading?: boolean;
}

export function reportProgress(context: Context, elements: number): void {
  if (context.slicing !== undefined && !context.isRereading) context.slicing.done += elements;
}
