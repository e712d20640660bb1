import type { Terminal } from "../plan/terminals.js";

/** What decides the lengths of a job's chunks. It is plain data, so that every thread can have it. */
export interface Pace {
  readonly first: number;
  readonly shortest: number;
  readonly longest: number;
  readonly targetMs: number;
}

/** Half a megabyte of doubles, which is still in a cache when the calling thread takes it. */
export const LONGEST_STORED_CHUNK = 2 ** 16;
/** However cheap the elements look, no chunk is more than this part of a thread's share. */
const CHUNKS_PER_THREAD = 32;
const FASTEST_GROWTH = 8;
/** Chunks near the end are this much shorter, so that all threads finish together. */
const TAIL_DIVISOR = 16;

/** How many numbers a partial result holds however few elements it covers. */
export function tableLength(terminal: Terminal): number {
  if (terminal.op === "histogram") return terminal.bins + 3;
  return terminal.op === "smallest" ? terminal.count : 0;
}

/** The fewest elements that repay making and merging a partial result. */
export function worthwhileLength(terminal: Terminal): number {
  return 1 + 64 * tableLength(terminal);
}

/** `first` is a guess at how many elements take `targetMs`. */
export function paceFor(
  terminal: Terminal,
  length: number,
  threads: number,
  targetMs: number,
  first: number,
): Pace {
  const most = terminal.op === "toArray" ? LONGEST_STORED_CHUNK : Infinity;
  return {
    first,
    shortest: Math.min(worthwhileLength(terminal), Math.ceil(length / (2 * threads))),
    longest: Math.min(most, Math.ceil(length / (CHUNKS_PER_THREAD * threads))),
    targetMs,
  };
}

/** Sizes chunks by how long earlier ones took, since only running a callback shows what it costs. */
export class Pacer {
  private readonly pace: Pace;
  private length: number;

  constructor(pace: Pace) {
    this.pace = pace;
    this.length = pace.first;
  }

  /** The length of the next chunk, where `threads` share the `remaining` elements. */
  next(remaining: number, threads: number): number {
    const usual = Math.min(this.length, this.pace.longest);
    const tapered = Math.min(usual, Math.max(remaining / (2 * threads), usual / TAIL_DIVISOR));
    return Math.min(remaining, Math.max(Math.floor(tapered), this.pace.shortest, 1));
  }

  learn(done: number, milliseconds: number): void {
    const fitting = milliseconds > 0 ? (done * this.pace.targetMs) / milliseconds : Infinity;
    this.length = Math.min(fitting, Math.max(this.length, FASTEST_GROWTH * done));
  }
}
