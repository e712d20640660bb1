import { canStop } from "../plan/plan.js";
import type { Engine } from "../util/settings.js";
import type { Work } from "../util/work.js";
import { webAssemblyObstacle } from "../wasm/loader.js";
import { runLayout, type Stretch } from "./blocks.js";
import { isSatisfied, type Link, linksFrom } from "./chain.js";
import { engineFor, expectedLength, namedEngine } from "./choice.js";
import type { Context } from "./context.js";
import { Grouper, LARGEST_ASYNC_COPY_BYTES, LARGEST_COPY_BYTES } from "./layout/groups.js";
import { layOut } from "./layout/layout.js";
import type { LeafSource, Reader } from "./readers.js";
import { pushAll, reading } from "./run.js";
import { BLOCK_FROM, COMPILED_FROM } from "./thresholds.js";

export function grouperFor(engine: Engine, length: number, context: Context): Grouper {
  const largestCopy = context.slicing === undefined ? LARGEST_COPY_BYTES : LARGEST_ASYNC_COPY_BYTES;
  // A named engine is used whether or not a copy repays itself.
  const size = namedEngine(context) === undefined ? length : Infinity;
  return new Grouper(engine === "compiled", context.fastMath, size, largestCopy);
}

function runOn(
  engine: Engine,
  stretch: Stretch,
  links: readonly Link[],
  length: number,
  context: Context,
): Work<boolean> {
  const { source, reader, limit } = stretch;
  if (engine === "scalar") return pushAll(reader, links[0], context, limit);
  // Streams of objects have no use for WebAssembly, and do not load it.
  const hasPrimitives = source.kind !== "object" || links.some(({ stage }) => stage.kind !== "object");
  const usesBlocks = hasPrimitives && webAssemblyObstacle() === undefined;
  const layout = usesBlocks ? layOut(source, links, grouperFor(engine, length, context)) : undefined;
  return runLayout(layout, stretch, links[0], context);
}

function* runEngines(source: LeafSource, reader: Reader, head: Link, context: Context): Work<void> {
  if (isSatisfied(head)) return;
  const links = linksFrom(head);
  const length = expectedLength(source, links);
  const run = (engine: Engine, limit = Infinity): Work<boolean> =>
    runOn(engine, { source, reader, limit }, links, length, context);
  // The two sides of a zip cannot change engine in mid-run.
  const choosesOnce =
    source.op === "pairs" || (length < Infinity && !links.some(({ stage }) => canStop(stage)));
  const engine = namedEngine(context) ?? (choosesOnce ? engineFor(length, links, true) : undefined);
  if (engine !== undefined) {
    yield* run(engine);
    return;
  }
  // The run may end at any time, so each faster engine waits until the slower one has repaid it.
  let wantsMore = (yield* run("scalar", BLOCK_FROM)) && (yield* run("block", COMPILED_FROM));
  while (wantsMore) {
    wantsMore = yield* engineFor(COMPILED_FROM, links, true) === "block"
      ? run("block", COMPILED_FROM)
      : run("compiled");
  }
}

/** Passes a source's elements to the chain at `head` on this thread, by the engine that they repay. */
export function runSequentially(source: LeafSource, head: Link, context: Context): Work<void> {
  return reading(source, (reader) => runEngines(source, reader, head, context));
}
