import { canStop } from "../plan/plan.js";
import { type Engine, settings } from "../util/settings.js";
import type { Work } from "../util/work.js";
import { webAssemblyObstacle } from "../wasm/loader.js";
import { runLayout, type Stretch } from "./blocks.js";
import { isSatisfied, type Link, linksFrom } from "./chain.js";
import { engineFor, expectedLength, namedEngine } from "./choice.js";
import type { Context } from "./context.js";
import { Grouper } from "./layout/groups.js";
import { layOut } from "./layout/layout.js";
import type { LeafSource } from "./readers.js";
import { pushAll, reading } from "./run.js";
import { BLOCK_FROM, COMPILED_FROM } from "./thresholds.js";

/** With a named engine, no copy is too costly. */
export const grouperFor = (engine: Engine, length: number, { fastMath }: Context): Grouper =>
  new Grouper(engine === "compiled", fastMath, settings.engine === "auto" && !fastMath ? length : Infinity);

/** Passes a source's elements to the chain at `head` on this thread, by the engine that they repay. */
export function runSequentially(source: LeafSource, head: Link, context: Context): Work<void> {
  const links = linksFrom(head);
  const length = expectedLength(source, links);

  function runOn(engine: Engine, stretch: Stretch): Work<boolean> {
    if (engine === "scalar") return pushAll(stretch.reader, head, context, stretch.limit);
    // Streams of objects have no use for WebAssembly, and do not load it.
    const usesBlocks =
      (source.kind !== "object" || links.some(({ stage }) => stage.kind !== "object")) &&
      webAssemblyObstacle() === undefined;
    const layout = usesBlocks ? layOut(source, links, grouperFor(engine, length, context)) : undefined;
    return runLayout(layout, stretch, head, context);
  }

  return reading(source, function* (reader) {
    if (isSatisfied(head)) return;
    const isKnown = length < Infinity && !links.some(({ stage }) => canStop(stage));
    // The two sides of a zip cannot change engine in mid-run.
    const engine =
      namedEngine(context) ?? (isKnown || source.op === "pairs" ? engineFor(length, links, true) : undefined);
    if (engine !== undefined) {
      yield* runOn(engine, { source, reader, limit: Infinity });
      return;
    }
    // The run may end at any time, so each faster engine waits until the slower one has repaid it.
    let wantsMore = yield* runOn("scalar", { source, reader, limit: BLOCK_FROM });
    for (let next: Engine = "block"; wantsMore; next = engineFor(COMPILED_FROM, links, true)) {
      wantsMore = yield* runOn(next, { source, reader, limit: next === "block" ? COMPILED_FROM : Infinity });
    }
  });
}
