/**
 * A long computation that yields every few milliseconds, so that `async()` can give the event
 * loop a turn. Abandoning it with `return()` runs its `finally` blocks. Under `async()` alone it
 * may yield a promise, and is resumed when that settles.
 */
export type Work<Result> = Generator<Promise<void> | undefined, Result, void>;

/** Runs work to its end without pausing. */
export function complete<Result>(work: Work<Result>): Result {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}
