import { bytesForLoop, CompiledLoop, type StepState } from "../compiler/compiled-loop.js";
import { outputFor } from "../compiler/emit/function.js";
import type { BoundValue, Program } from "../compiler/ir/ir.js";
import { inputOf } from "../compiler/ranges/input.js";
import { routineFor } from "../compiler/routine.js";
import type { PrimitiveKind } from "../plan/kinds.js";
import type { IndexedSource } from "../plan/plan.js";
import { lengthOf } from "../plan/sources.js";
import type { Terminal } from "../plan/terminals.js";
import { reducerFor } from "../stats/reducer-for.js";
import { fillBlock } from "../wasm/fill.js";
import { webAssemblyObstacle } from "../wasm/loader.js";
import { BLOCK_LENGTH, type Block, Workspace } from "../wasm/workspace.js";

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

const NANOSECONDS_BETWEEN_POLLS = 2e5;
/** Rough nanoseconds to read and to reduce an element. */
export const BASE_COST = 0.5;

/** Runs slices of one job. It holds a workspace until it is released. */
export class JobRunner {
  private readonly workspace: Workspace;
  private readonly input: Block;
  private readonly kind: PrimitiveKind;
  private readonly states: StepState[];
  private readonly loop: CompiledLoop | undefined;
  private readonly callsBetweenPolls: number;

  constructor(private readonly job: Job) {
    const { program, values, source, terminal } = job;
    const { input, steps } = program;
    const routine =
      steps.length > 0 ? routineFor(program, [inputOf(input, source)], outputFor(terminal)) : undefined;
    const workspace = Workspace.acquire(1, routine ? bytesForLoop(routine, values) : 0);
    if (workspace === undefined)
      throw new Error(webAssemblyObstacle() ?? "there is no WebAssembly memory to be had");
    this.workspace = workspace;
    this.input = workspace.allocateBlock(input);
    this.kind = steps.at(-1)?.kind ?? input;
    this.states = steps.map(() => ({ count: 1, value: undefined }));
    this.loop = routine && new CompiledLoop(routine, values, this.states, workspace, this.kind);
    this.callsBetweenPolls = Math.ceil(
      NANOSECONDS_BETWEEN_POLLS / BLOCK_LENGTH / (BASE_COST + (routine?.cost ?? 0)),
    );
  }

  /** `shouldStop` is polled about every millisecond or sooner, also inside one element's long loop. */
  run(source: JobSource, shouldStop?: () => boolean): PartitionResult {
    const { loop, states, job } = this;
    const length = lengthOf(source);
    const reducer = reducerFor(job.terminal, this.kind);
    const finder = job.program.steps.at(-1)?.op === "find" ? states.at(-1) : undefined;
    // A `reduce` starts from the slice's first element: its identity belongs to the whole stream.
    for (const state of states) state.count = 1;
    const inputs = [{ block: this.input, position: 0 }];
    const [cursor] = inputs;
    let isStopped = false;
    const poll = (): boolean => (isStopped ||= shouldStop?.() === true);
    let [done, filled] = [0, 0];
    for (let calls = 1; done < length && !isStopped && finder?.count !== 0; calls++) {
      if (loop === undefined || cursor.position === filled) {
        filled = fillBlock(source, done, Math.min(BLOCK_LENGTH, length - done), this.input);
        cursor.position = 0;
      }
      done += loop?.run(inputs, filled - cursor.position, poll) ?? filled;
      const produced = loop?.produced ?? filled;
      if (produced > 0) reducer.addBlock(loop?.output ?? this.input, produced);
      if (loop?.hasBailed) break;
      if (calls % this.callsBetweenPolls === 0) poll();
    }
    return { partial: reducer.partial(), done, isFinal: finder?.count === 0 };
  }

  release(): void {
    this.workspace.release();
  }
}
