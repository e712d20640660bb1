import { ARRAY_TYPES, copyInto, type Numeric, type NumericArray, type PrimitiveKind } from "../plan/kinds.js";
import type { Work } from "../util/work.js";
import { type Block, SCRATCH, Workspace } from "./workspace.js";

interface SortKernels {
  doublesToKeys(pointer: number, count: number): void;
  keysToDoubles(pointer: number, count: number): void;
  sortLeaf(width: number, pointer: number, count: number, spare: number): void;
  startSurvey(): void;
  survey(width: number, pointer: number, count: number): void;
  isAscending(): number;
  divideRange(bits: number): void;
  countCells(width: number, pointer: number, count: number, counts: number): void;
  distribute(width: number, pointer: number, count: number, buckets: number, cursors: number): void;
  keepMarked(width: number, pointer: number, count: number, marks: number): number;
  keepBelow(width: number, pointer: number, count: number, bound: number): number;
}

/** The most elements that one kernel call sorts: about a millisecond, within the L2 cache. */
export const LEAF_LENGTH = 65536;
export const MOST_BUCKETS = 4096;
const MOST_CELL_BITS = 16;
const MOST_CELLS = 2 ** MOST_CELL_BITS;
/** A chunk stays in the L1 cache between its copy and its kernel. */
const CHUNK_LENGTH = 2048;
/** Short, because a chunk may touch a fresh page for every element. */
const CHUNKS_BETWEEN_PAUSES = 8;
/** Vector code may write one element past an odd count. */
const SLACK = 64;
const TABLE_BYTES = MOST_CELLS * 6 + MOST_BUCKETS * 4;

/** The sort kernels over a workspace. Elements become keys on the way in, and elements again on the way out. */
export class Sorter {
  /** For each cell, its bucket in {@link distribute} or its mark in {@link keepMarked}. */
  readonly cellTable: Uint16Array;
  private readonly counts: Uint32Array;
  private readonly cursors: Uint32Array;
  private readonly kernels: SortKernels;
  private readonly width: number;
  /** Holds chunks on their way in, and is the second buffer of a leaf. */
  private readonly spare: NumericArray;
  private readonly store: NumericArray;

  private constructor(
    private readonly workspace: Workspace,
    private readonly kind: PrimitiveKind,
    capacity: number,
  ) {
    const { buffer } = workspace.memory;
    const Type = ARRAY_TYPES[kind];
    this.kernels = workspace.kernels<SortKernels>("sort");
    this.width = Type.BYTES_PER_ELEMENT;
    this.cellTable = new Uint16Array(buffer, workspace.allocate(MOST_CELLS * 2), MOST_CELLS);
    this.counts = new Uint32Array(buffer, workspace.allocate(MOST_CELLS * 4), MOST_CELLS);
    this.cursors = new Uint32Array(buffer, workspace.allocate(MOST_BUCKETS * 4), MOST_BUCKETS);
    this.spare = new Type(buffer, workspace.allocate(LEAF_LENGTH * this.width), LEAF_LENGTH);
    this.store = new Type(buffer, workspace.allocate(capacity * this.width + SLACK), capacity);
  }

  /** A sorter that can store `capacity` elements, or undefined if there is no memory for one. */
  static acquire(kind: PrimitiveKind, capacity: number): Sorter | undefined {
    const bytes = (LEAF_LENGTH + capacity) * ARRAY_TYPES[kind].BYTES_PER_ELEMENT;
    const workspace = Workspace.acquire(0, TABLE_BYTES + bytes + 2 * SLACK);
    return workspace && new Sorter(workspace, kind, capacity);
  }

  release(): void {
    this.workspace.release();
  }

  /** Sorts at most {@link LEAF_LENGTH} elements in place. */
  sortLeaf(values: NumericArray): void {
    this.load(values, this.store);
    this.sortStored(0, values.length);
    this.unload(0, values);
  }

  /** Sorts at most {@link LEAF_LENGTH} elements of the store. */
  sortStored(start: number, count: number): void {
    this.kernels.sortLeaf(this.width, this.address(start), count, this.spare.byteOffset);
  }

  /** Moves elements from `start` in the store until `target` is full. */
  unload(start: number, target: NumericArray): void {
    if (this.kind === "double") this.kernels.keysToDoubles(this.address(start), target.length);
    copyInto(target, this.store.subarray(start, start + target.length));
  }

  /** Finds the range of `values`, and tells whether they are in order already. */
  *survey(values: NumericArray): Work<boolean> {
    this.kernels.startSurvey();
    yield* this.eachChunk(values, (pointer, count) => this.kernels.survey(this.width, pointer, count));
    return this.kernels.isAscending() !== 0;
  }

  /** Divides the surveyed range into cells, and counts the elements of each. */
  *countCells(values: NumericArray): Work<Uint32Array> {
    const bits = Math.min(MOST_CELL_BITS, Math.ceil(Math.log2(values.length / 16)));
    const counts = this.counts.subarray(0, 2 ** bits).fill(0);
    this.kernels.divideRange(bits);
    yield* this.eachChunk(values, (pointer, count) => {
      this.kernels.countCells(this.width, pointer, count, counts.byteOffset);
    });
    return counts;
  }

  /** Moves each element to its bucket in the store; bucket `i` begins at `starts[i]`. */
  *distribute(values: NumericArray, starts: readonly number[]): Work<void> {
    this.cursors.set(starts.map((start) => this.address(start)));
    yield* this.eachChunk(values, (pointer, count) => {
      this.kernels.distribute(this.width, pointer, count, this.cellTable.byteOffset, this.cursors.byteOffset);
    });
  }

  /** Copies the elements of marked cells to `target`, as far as they fit, and returns their number. */
  *keepMarked(values: NumericArray, target: NumericArray): Work<number> {
    let total = 0;
    yield* this.eachChunk(values, (pointer, count) => {
      const kept = this.kernels.keepMarked(this.width, pointer, count, this.cellTable.byteOffset);
      if (this.kind === "double") this.kernels.keysToDoubles(pointer, kept);
      if (kept > 0 && total + kept <= target.length) copyInto(target, this.spare.subarray(0, kept), total);
      total += kept;
    });
    return total;
  }

  private address(index: number): number {
    return this.store.byteOffset + index * this.width;
  }

  private load(values: NumericArray, target: NumericArray): void {
    copyInto(target, values);
    if (this.kind === "double") this.kernels.doublesToKeys(target.byteOffset, values.length);
  }

  private *eachChunk(values: NumericArray, visit: (pointer: number, count: number) => void): Work<void> {
    for (let start = 0, chunks = 1; start < values.length; start += CHUNK_LENGTH, chunks++) {
      const chunk = values.subarray(start, start + CHUNK_LENGTH);
      this.load(chunk, this.spare);
      visit(this.spare.byteOffset, chunk.length);
      if (chunks % CHUNKS_BETWEEN_PAUSES === 0) yield;
    }
  }
}

/** Moves the elements of a block that sort before `bound` to its front, and returns their number. */
export function keepBelow(block: Block, count: number, kind: PrimitiveKind, bound: Numeric): number {
  const { workspace, pointer, values } = block;
  const kernels = workspace.kernels<SortKernels>("sort");
  const width = values.BYTES_PER_ELEMENT;
  const view: NumericArray = kind === "int" ? workspace.i32 : kind === "long" ? workspace.i64 : workspace.f64;
  view[SCRATCH / width] = bound;
  if (kind === "double") {
    kernels.doublesToKeys(SCRATCH, 1);
    kernels.doublesToKeys(pointer, count);
  }
  const kept = kernels.keepBelow(width, pointer, count, SCRATCH);
  if (kind === "double") kernels.keysToDoubles(pointer, kept);
  return kept;
}
