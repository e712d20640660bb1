import { canStop, NO_IDENTITY, type Stage } from "../plan/plan.js";

/**
 * A stage while it runs. All of its state is in `count` and `value`, and every engine keeps it
 * there between calls, so one engine can take over from another at any element.
 */
export class Link {
  readonly stage: Stage;
  /** Undefined only on the last link, whose stage is the `end` and whose value is the reducer. */
  next: Link;
  /**
   * `limit` and `skip`: the elements still to go. `flatten`: the inner streams seen. Otherwise a
   * flag: 1 while the stage is still open, still dropping, or waiting for its first element.
   */
  count: number;
  /** The running result, the set of `distinct`, or whatever else the stage keeps. */
  value: unknown;

  constructor(stage: Stage, next: Link) {
    const { op, value } = stage;
    this.stage = stage;
    this.next = next;
    this.count = 1;
    this.value = undefined;
    if (op === "limit" || op === "skip") this.count = Number(value);
    else if (op === "iterate") this.value = value;
    else if (op === "scan" && value !== NO_IDENTITY) {
      this.count = 0;
      this.value = value;
    }
  }
}

export function endLink(stage: Stage, reducer: { add(value: never): void }): Link {
  const link = new Link(stage, undefined as never);
  link.value = reducer;
  return link;
}

/** Puts fresh links for `stages` in front of `tail`, and returns the first. */
export function linkStages(stages: readonly Stage[], tail: Link): Link {
  return stages.reduceRight((next, stage) => new Link(stage, next), tail);
}

/** The links from `head` on, the end included. */
export function linksFrom(head: Link): Link[] {
  const links: Link[] = [];
  for (let link = head; link !== undefined; link = link.next) links.push(link);
  return links;
}

/** True if some stage from `head` on wants no more elements. */
export function isSatisfied(head: Link): boolean {
  for (let link = head; link !== undefined; link = link.next) {
    if (link.count === 0 && canStop(link.stage)) return true;
  }
  return false;
}

export interface Diversion {
  /** The first of the links, or the new end if there were none. */
  readonly head: Link;
  restore(): void;
}

/** Makes `links` end in `sink` in place of `next`, until that is undone. */
export function diverted(links: readonly Link[], next: Link, sink: { add(value: never): void }): Diversion {
  const { from, name, upstream } = next.stage;
  const end = endLink({ op: "end", name, from, kind: from, upstream, fn: undefined, value: undefined }, sink);
  const rewire = (tail: Link): void => {
    if (links.length > 0) links[links.length - 1].next = tail;
    for (const link of links) {
      if (link.stage.op !== "flatten") continue;
      // Its inner loop was made for the links that followed it before.
      link.value = undefined;
      link.count = 1;
    }
  };
  rewire(end);
  return { head: links[0] ?? end, restore: () => rewire(next) };
}
