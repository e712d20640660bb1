// The pull side of the scalar engine, for iterator(), the two sides of zip, and flatMap under async().
import { closeAfterError, type Pipeline } from "../plan/pipeline.js";
import { addStage, type PairsSource, type Plan, type Stage } from "../plan/plan.js";
import { partsOf, type Segment, type SortedSource, segmentOf } from "../plan/segment.js";
import { endLink, isSatisfied, type Link, linkStages } from "./chain.js";
import { finishGatherers } from "./expanding.js";
import { claimInner, innerPipeline } from "./flatten.js";
import { CountedReader, END, IteratorReader, type LeafSource, PAUSE, type Reader } from "./readers.js";
import { push } from "./scalar.js";
import { sortedSource } from "./sorting.js";

function closeBoth(first: { close(): void } | undefined, second: { close(): void } | undefined): void {
  try {
    first?.close();
  } catch (error) {
    if (second === undefined) throw error;
    closeAfterError(second, error);
  }
  second?.close();
}

/** Pushes one upstream element at a time through some stages, and hands out what comes of it. */
class StagedReader implements Reader {
  private readonly upstream: Reader;
  private readonly head: Link;
  private readonly tail: Link;
  private readonly ready: unknown[] = [];
  private readyCount = 0;
  private taken = 0;
  private isFinished = false;

  constructor(upstream: Reader, stages: readonly Stage[]) {
    const last = stages[stages.length - 1];
    this.upstream = upstream;
    this.tail = endLink(addStage(last, "end", "iterator", last.kind), this);
    this.head = linkStages(stages, this.tail);
  }

  add(value: unknown): void {
    this.ready[this.readyCount++] = value;
  }

  next(): unknown {
    if (this.taken === this.readyCount) {
      if (this.isFinished) return END;
      this.taken = this.readyCount = 0;
      const value = isSatisfied(this.head) ? END : this.upstream.next();
      if (value === END) {
        this.close();
        finishGatherers(this.head, this.tail);
      } else if (value !== PAUSE) push(this.head, value);
    }
    return this.taken < this.readyCount ? this.ready[this.taken++] : PAUSE;
  }

  close(): void {
    this.isFinished = true;
    this.upstream.close();
  }
}

/** Reads one reader after another. `outer` gives the values that `open` makes them from. */
class NestedReader implements Reader {
  private readonly outer: Reader;
  private readonly open: (value: unknown) => Reader | undefined;
  private inner: Reader | undefined;

  constructor(outer: Reader, open: (value: unknown) => Reader | undefined) {
    this.outer = outer;
    this.open = open;
  }

  next(): unknown {
    if (this.inner === undefined) {
      const value = this.outer.next();
      if (value === END) return END;
      if (value !== PAUSE) this.inner = this.open(value);
      return PAUSE;
    }
    const { inner } = this;
    const value = inner.next();
    if (value !== END) return value;
    this.inner = undefined;
    inner.close();
    return PAUSE;
  }

  close(): void {
    const { inner } = this;
    this.inner = undefined;
    closeBoth(inner, this.outer);
  }
}

class PairsReader implements Reader {
  private readonly source: PairsSource;
  private left: Reader | undefined;
  private right: Reader | undefined;
  private waiting: unknown = PAUSE;

  constructor(source: PairsSource) {
    this.source = source;
  }

  next(): unknown {
    this.left ??= openCursor(segmentOf(this.source.left));
    this.right ??= openCursor(segmentOf(this.source.right));
    const first = this.waiting === PAUSE ? this.left.next() : this.waiting;
    if (first === END || first === PAUSE) return first;
    const second = this.right.next();
    this.waiting = second === PAUSE ? first : PAUSE;
    return second === END || second === PAUSE ? second : [first, second];
  }

  close(): void {
    closeBoth(this.left, this.right);
  }
}

function openInner(stage: Stage, result: unknown): Reader | undefined {
  if (result === null || result === undefined) return undefined;
  const inner: Pipeline = innerPipeline(stage, result);
  const reader = openCursor(segmentOf(claimInner(stage, inner)));
  return { next: () => reader.next(), close: () => closeBoth(reader, inner) };
}

/** Sorts a slice at a time, then gives the sorted source as its only value. */
function sortingReader(source: SortedSource): Reader {
  const work = sortedSource(source, { parallel: false, fastMath: false, slicing: { budget: 256, done: 0 } });
  return {
    next() {
      const { done, value } = work.next();
      return done ? (value ?? END) : PAUSE;
    },
    close: () => void work.return(undefined as never),
  };
}

export function openReader(source: LeafSource | Segment["source"]): Reader {
  const openPlan = (plan: unknown): Reader => openCursor(segmentOf(plan as Plan));
  switch (source.op) {
    case "iterator":
      return new IteratorReader(source);
    case "pairs":
      return new PairsReader(source);
    case "reader":
      return source.open();
    case "sorted":
      return new NestedReader(sortingReader(source), openPlan);
    case "concat": {
      const parts = new IteratorReader({
        op: "iterator",
        name: "concat",
        kind: "object",
        open: () => partsOf(source),
      });
      return new NestedReader(parts, openPlan);
    }
    default:
      return new CountedReader(source);
  }
}

/** Puts `stages` on top of a reader. Nothing runs until an element is asked for, inner streams included. */
export function readThrough(base: Reader, stages: readonly Stage[]): Reader {
  let reader = base;
  let start = 0;
  stages.forEach((stage, index) => {
    if (stage.op !== "flatten") return;
    const results = new StagedReader(reader, stages.slice(start, index));
    reader = new NestedReader(results, (result) => openInner(stage, result));
    start = index + 1;
  });
  return start < stages.length ? new StagedReader(reader, stages.slice(start)) : reader;
}

export function openCursor({ source, stages }: Segment): Reader {
  return readThrough(openReader(source), stages);
}
