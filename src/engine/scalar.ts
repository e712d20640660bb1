import { ValueSet } from "../objects/equality.js";
import { NumberSet } from "../order/number-set.js";
import type { Callback } from "../plan/plan.js";
import { enter, wrap } from "../plan/values.js";
import type { Reducer } from "../stats/reducer.js";
import type { Link } from "./chain.js";
import { expand, gather } from "./expanding.js";
import { flatten } from "./flatten.js";

interface SeenSet {
  add(value: unknown): boolean;
}

/** The set of a `distinct` link, made on first need. */
export function seenBy(link: Link): SeenSet {
  const { kind } = link.stage;
  link.value ??= kind === "object" ? new ValueSet() : new NumberSet(kind);
  return link.value as SeenSet;
}

/**
 * The reference engine: takes one element through the chain from `head`. Returns false if a stage
 * that it reached wants no more.
 */
export function push(head: Link, element: unknown): boolean {
  let value = element;
  let wantsMore = true;
  for (let link = head; ; link = link.next) {
    const { stage } = link;
    const fn = stage.fn as Callback;
    switch (stage.op) {
      case "end":
        (link.value as Reducer).add(value);
        return wantsMore;
      case "map":
        value = (stage.from === stage.kind ? wrap : enter)(stage.kind, fn(value), stage.name);
        break;
      case "filter":
        if (!fn(value)) return wantsMore;
        break;
      case "peek":
        fn(value);
        break;
      case "scan":
        if (link.count === 0) value = wrap(stage.kind, fn(link.value, value), stage.name);
        link.count = 0;
        link.value = value;
        break;
      case "limit":
        if (link.count === 0) return false;
        if (--link.count === 0) wantsMore = false;
        break;
      case "find":
        if (link.count === 0) return false;
        if (Boolean(fn(value)) !== stage.value) return wantsMore;
        link.count = 0;
        wantsMore = false;
        break;
      case "convert":
        value = enter(stage.kind, value, stage.name);
        break;
      case "iterate":
        if (link.count === 0) link.value = wrap(stage.kind, fn(link.value), stage.name);
        link.count = 0;
        value = link.value;
        break;
      case "generate":
        value = enter(stage.kind, fn(), stage.name);
        break;
      case "zip":
        value = wrap(stage.kind, fn((value as unknown[])[0], (value as unknown[])[1]), stage.name);
        break;
      case "takeWhile":
        if (link.count !== 0 && fn(value)) break;
        link.count = 0;
        return false;
      case "dropWhile":
        if (link.count !== 0 && fn(value)) return wantsMore;
        link.count = 0;
        break;
      case "skip":
        if (link.count === 0) break;
        link.count--;
        return wantsMore;
      case "distinct":
        if (!seenBy(link).add(fn === undefined ? value : fn(value))) return wantsMore;
        break;
      case "dropRepeats":
        if (link.count === 0 && Object.is(link.value, value)) return wantsMore;
        link.count = 0;
        link.value = value;
        break;
      case "flatten":
        return flatten(link, value) && wantsMore;
      case "mapMulti":
        return expand(link, value) && wantsMore;
      case "gather":
        return gather(link, value) && wantsMore;
    }
  }
}
