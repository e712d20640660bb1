import { ARRAY_TYPES, copyInto, type Numeric, type NumericArray, type PrimitiveKind } from "../plan/kinds.js";
import { counters } from "../util/counters.js";
import { createMemory, instantiate, PAGE_BYTES } from "./loader.js";
import { BLOCK_LENGTH } from "./workspace.js";

interface DistinctKernels {
  readonly BLOCK: WebAssembly.Global;
  start(randomSeed: number): number;
  keepNewInts(count: number): number;
  keepNewLongs(count: number): number;
  keepNewDoubles(count: number): number;
}

const KERNEL_NAMES = { int: "keepNewInts", long: "keepNewLongs", double: "keepNewDoubles" } as const;

/** The hash kernel over a memory of its own, which it grows, and which goes when the set does. */
export class KernelHashSet {
  private readonly kernel: (count: number) => number;
  private readonly pointer: number;
  private block: NumericArray;

  private constructor(
    private readonly kind: PrimitiveKind,
    private readonly memory: WebAssembly.Memory,
    kernels: DistinctKernels,
  ) {
    this.kernel = kernels[KERNEL_NAMES[kind]];
    this.pointer = kernels.BLOCK.value;
    this.block = this.viewBlock();
  }

  /** An empty set, or undefined if there is no memory for one. */
  static create(kind: PrimitiveKind): KernelHashSet | undefined {
    const memory = createMemory(PAGE_BYTES);
    if (memory === undefined) return undefined;
    const kernels = instantiate<DistinctKernels>("distinct", memory);
    return kernels.start(Math.random()) ? new KernelHashSet(kind, memory, kernels) : undefined;
  }

  add(value: Numeric): boolean {
    this.block[0] = value;
    return this.run(1) === 1;
  }

  keepNew(values: NumericArray, count: number): number {
    copyInto(this.block, values.subarray(0, count));
    const kept = this.run(count);
    if (kept > 0 && kept < count) copyInto(values, this.block.subarray(0, kept));
    return kept;
  }

  private run(count: number): number {
    const kept = this.kernel(count);
    if (kept < 0) {
      throw new RangeError(
        "distinct: the host has no memory for more values; shorten the stream with limit()",
      );
    }
    // Growth detaches the view.
    if (this.block.length === 0) this.block = this.viewBlock();
    counters.distinctKernel += count;
    return kept;
  }

  private viewBlock(): NumericArray {
    return new ARRAY_TYPES[this.kind](this.memory.buffer, this.pointer, BLOCK_LENGTH);
  }
}
