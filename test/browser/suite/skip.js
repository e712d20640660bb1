import { beforeEach } from "vitest";

let current;

export function watchTests() {
  beforeEach((context) => {
    current = context;
    return () => {
      current = undefined;
    };
  });
}

/** Ends the running test as skipped. */
export const skipTest = (reason) => current?.skip(reason);
