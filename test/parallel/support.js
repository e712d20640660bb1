import { IntStream } from "madhava";
import { expect, inject } from "vitest";
import { counters } from "../../src/util/counters.js";
import { withSettings } from "../support/engines.js";

const host = inject("host") ?? "node";

/** Which terminals can use other threads on the host that runs the suite. */
export const usesThreads = { sync: host === "node" || host === "isolated", async: host !== "csp" };

export const pause = (milliseconds = 0) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/** Shares work out at any size, whatever the machine's cores. */
export const forced = (threads, work) => withSettings({ engine: "compiled", threads }, work);

export const collatzSteps = (start) => {
  let steps = 0;
  for (let n = start; n !== 1; steps++) n = n % 2 === 0 ? n / 2 : 3 * n + 1;
  return steps;
};

export const collatz = (end) => IntStream.range(1, end).map(collatzSteps);

export function collatzTotal(end) {
  let total = 0;
  for (let n = 1; n < end; n++) total += collatzSteps(n);
  return total;
}

/** A stream's terminals in one of the two modes. */
export const terminals = (mode, stream) => (mode === "sync" ? stream.parallel() : stream.parallel().async());

/** The result of `work`, and how many of its elements other threads did. */
export async function tracking(work) {
  const before = counters.otherThreads;
  const result = await work();
  return { result, foreign: counters.otherThreads - before };
}

const MOST_ATTEMPTS = 400;

/**
 * Runs `check` until other threads have had a part in it: the calling thread does not wait for
 * them, so it may be done before they wake. On a host without them, it runs once.
 */
export async function untilShared(mode, check) {
  for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
    const { foreign } = await tracking(check);
    if (!usesThreads[mode]) return expect(foreign).toBe(0);
    if (foreign > 0) return;
    await pause(5);
  }
  throw new Error("no other thread ever took part");
}

/** What `work` throws or rejects with. */
export async function errorOf(work) {
  try {
    await work();
  } catch (error) {
    return error;
  }
  throw new Error("nothing was thrown");
}
