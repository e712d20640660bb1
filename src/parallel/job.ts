import { outputFor } from "../compiler/emit/function.js";
import type { BoundValue, Program } from "../compiler/ir/ir.js";
import { inputOf } from "../compiler/ranges/input.js";
import { routineFor } from "../compiler/routine.js";
import type { IndexedSource } from "../plan/plan.js";
import type { Terminal } from "../plan/terminals.js";
import { webAssemblyObstacle } from "../wasm/loader.js";
import { type BuiltJob, Runner } from "./runner.js";

/** A range, a linspace, or a typed array with its `end` set. */
export type JobSource = IndexedSource;

/** A compiled pipeline as plain data. Any slice of its source can run by itself, on any thread. */
export interface Job {
  readonly source: JobSource;
  readonly program: Program;
  readonly values: readonly BoundValue[];
  readonly terminal: Terminal;
}

export interface PartitionResult {
  /** The reducer's state after the first `done` elements. */
  readonly partial: unknown;
  /** Short of the slice's length if the run was stopped, or the real callbacks must decide the next element. */
  readonly done: number;
  /** True if a matcher or finder has its answer, so that later elements do not matter. */
  readonly isFinal: boolean;
}

/** @throws Error if there is no WebAssembly. */
export function built(job: Job): BuiltJob {
  const { program, source, terminal } = job;
  const obstacle = webAssemblyObstacle();
  if (obstacle !== undefined) throw new Error(obstacle);
  if (program.steps.length === 0) return { ...job, binary: undefined };
  return {
    ...job,
    binary: routineFor(program, [inputOf(program.input, source)], outputFor(terminal)).binary(),
  };
}

/** Runs slices of a job on the calling thread. */
export class JobRunner extends Runner {
  constructor(job: Job) {
    super(built(job));
  }
}
