// Puts a job's arrays where other threads can read them.
import { copyInto, type TypedArray, typedArrayName } from "../plan/kinds.js";
import type { Work } from "../util/work.js";
import { arrayTypeNamed } from "./codec.js";
import type { Job } from "./job.js";

/** Copying this many elements takes a few milliseconds. */
const COPY_STEP = 2 ** 19;

/** Kept for the next job. Fresh shared memory is slow to touch, and garbage collectors do not weigh it. */
let spare: SharedArrayBuffer | undefined;

export function dropSpareMemory(): void {
  spare = undefined;
}

export function isShared({ buffer }: TypedArray): boolean {
  return buffer[Symbol.toStringTag] === "SharedArrayBuffer";
}

function viewLike(array: TypedArray, buffer: ArrayBufferLike, offset: number): TypedArray {
  return new (arrayTypeNamed(typedArrayName(array)))(buffer, offset, array.length);
}

/** A copy on a buffer of its own. `slice` would not do: that of Node's `Buffer` gives a view. */
export function compactCopy(array: TypedArray): TypedArray {
  const copy = viewLike(array, new ArrayBuffer(array.byteLength), 0);
  copyInto(copy, array);
  return copy;
}

/** What a message may move instead of copy, given a value that its sender has no more use for. */
export function transferable(value: unknown): ArrayBuffer[] {
  return ArrayBuffer.isView(value) && !isShared(value as TypedArray) ? [value.buffer as ArrayBuffer] : [];
}

const needsCopy = (value: unknown): value is TypedArray =>
  typeof value === "object" && !isShared(value as TypedArray);

function sourceArray({ source }: Job): TypedArray | undefined {
  return source.op === "array" ? (source.array as TypedArray).subarray(source.start, source.end) : undefined;
}

function unsharedBytes(values: readonly unknown[]): number {
  return values.filter(needsCopy).reduce((sum, array) => sum + Math.ceil(array.byteLength / 8) * 8, 0);
}

/** How much of a job's source and of its bound arrays other threads can have only as a copy. */
export function bytesToCopy(job: Job): { source: number; values: number } {
  return { source: unsharedBytes([sourceArray(job)]), values: unsharedBytes(job.values) };
}

/** The job with its bound arrays on buffers of their own, since cloning a view clones all its buffer. */
export function withCompactValues(job: Job): Job {
  const isView = (value: unknown): value is TypedArray =>
    needsCopy(value) && value.byteLength < value.buffer.byteLength;
  return { ...job, values: job.values.map((value) => (isView(value) ? compactCopy(value) : value)) };
}

/** Shared memory for the arrays of one job. */
export class SharedCopy {
  private buffer: SharedArrayBuffer | undefined;
  private used = 0;

  /** The job with its arrays in shared memory, or undefined if the host has no room for them. */
  *of(job: Job, includesSource: boolean): Work<Job | undefined> {
    const bytes = bytesToCopy(job);
    if (!this.reserve(bytes.values + (includesSource ? bytes.source : 0))) return undefined;
    const values: Job["values"][number][] = [];
    for (const value of job.values) values.push(needsCopy(value) ? yield* this.copy(value) : value);
    const elements = sourceArray(job);
    if (!includesSource || job.source.op !== "array" || !needsCopy(elements)) return { ...job, values };
    const array = yield* this.copy(elements);
    return { ...job, values, source: { ...job.source, array, start: 0, end: array.length } };
  }

  /** A thread that still reads the memory after this does no harm: nobody takes its results. */
  release(): void {
    if ((this.buffer?.byteLength ?? 0) > (spare?.byteLength ?? 0)) spare = this.buffer;
  }

  private reserve(bytes: number): boolean {
    if (bytes > 0 && spare !== undefined && spare.byteLength >= bytes) {
      this.buffer = spare;
      spare = undefined;
      return true;
    }
    try {
      this.buffer = new SharedArrayBuffer(bytes);
      return true;
    } catch (error) {
      if (error instanceof RangeError) return false;
      throw error;
    }
  }

  private *copy(array: TypedArray): Work<TypedArray> {
    const copy = viewLike(array, this.buffer as SharedArrayBuffer, this.used);
    this.used += unsharedBytes([array]);
    for (let i = 0; i < array.length; i += COPY_STEP) {
      copyInto(copy, array.subarray(i, i + COPY_STEP), i);
      yield;
    }
    return copy;
  }
}
