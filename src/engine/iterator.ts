import { closeAfterError } from "../plan/pipeline.js";
import type { Plan } from "../plan/plan.js";
import { segmentOf } from "../plan/segment.js";
import { openCursor } from "./cursor.js";
import { END, PAUSE, type Reader } from "./readers.js";

/** A plan as a JavaScript iterator. It computes an element only when asked for it. */
export class PlanIterator<T> implements IterableIterator<T> {
  private plan: Plan | undefined;
  private reader: Reader | undefined;

  constructor(plan: Plan) {
    this.plan = plan;
  }

  next(): IteratorResult<T> {
    if (this.plan === undefined) return this.return();
    let value: unknown = PAUSE;
    try {
      this.reader ??= openCursor(segmentOf(this.plan));
      while (value === PAUSE) value = this.reader.next();
    } catch (error) {
      closeAfterError({ close: () => this.return() }, error);
    }
    return value === END ? this.return() : { done: false, value: value as T };
  }

  return(): IteratorResult<T> {
    const { reader } = this;
    this.plan = this.reader = undefined;
    reader?.close();
    return { done: true, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}
