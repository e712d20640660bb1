// Runs a layout: the block and compiled engines differ only in which stages have a group.
import type { PrimitiveKind } from "../plan/kinds.js";
import { privateArraySource } from "../plan/sources.js";
import type { Terminal } from "../plan/terminals.js";
import type { Reducer } from "../stats/reducer.js";
import type { Work } from "../util/work.js";
import { BLOCK_BYTES, BLOCK_LENGTH, Workspace } from "../wasm/workspace.js";
import { diverted, isSatisfied, type Link } from "./chain.js";
import { type Context, reportProgress } from "./context.js";
import { BlockWriter } from "./feeds/block-writer.js";
import { DRAINED, type Feed } from "./feeds/feed.js";
import { bytesForGroups, bytesForPrefix, openGroups, openPrefix } from "./feeds/open.js";
import type { Layout } from "./layout/layout.js";
import { isReadInline, loopFor } from "./loops/generate.js";
import { CountedReader, type LeafSource, type Reader } from "./readers.js";
import { pushAll } from "./run.js";

/** A source, partly read, and how many more of its elements to take. */
export interface Stretch {
  readonly source: LeafSource;
  readonly reader: Reader;
  readonly limit: number;
}

/** Calls the chain at `head` with each element. Returns false when the run is over. */
function* callEach(
  { source, reader, limit }: Stretch,
  head: Link,
  context: Context,
  loop = loopFor(source, head),
): Work<boolean> {
  if (loop === undefined) return yield* pushAll(reader, head, context, limit);
  const counted = isReadInline(source) ? (reader as CountedReader) : undefined;
  for (let left = limit; left > 0; ) {
    const start = counted?.position ?? 0;
    const count = Math.min(
      left,
      context.slicing?.budget ?? BLOCK_LENGTH,
      (counted?.length ?? Infinity) - start,
    );
    if (count === 0 || !loop(counted?.source ?? reader, start, count, head)) return false;
    if (counted !== undefined) counted.position += count;
    reportProgress(context, count);
    left -= count;
    if (context.slicing !== undefined) yield;
  }
  return true;
}

function* callEachOfFeed(feed: Feed, head: Link, context: Context): Work<void> {
  const source = privateArraySource(head.stage.from, head.stage.name, feed.block.values);
  const reader = new CountedReader(source);
  const loop = loopFor(source, head);
  const rereading = { ...context, isRereading: true };
  for (let limit = feed.next(); limit !== DRAINED; limit = feed.next()) {
    reader.position = 0;
    if (!(yield* callEach({ source, reader, limit }, head, rereading, loop))) return;
    if (context.slicing !== undefined) yield;
  }
}

function* reduceFeed(feed: Feed, reducer: Reducer, context: Context): Work<void> {
  for (let count = feed.next(); count !== DRAINED; count = feed.next()) {
    if (count > 0) reducer.addBlock(feed.block, count);
    if (context.slicing !== undefined) yield;
  }
}

/** Whether the called stages should fill blocks. Counting or keeping the last element needs none. */
function needsWriter({ suffix, end }: Layout): boolean {
  const op = (end.stage.value as Terminal | undefined)?.op;
  const isSingly =
    end.stage.kind === "object" || op === "count" || op === "last" || end.value instanceof BlockWriter;
  return suffix.length > 0 || !isSingly;
}

function* runIn(workspace: Workspace, layout: Layout, stretch: Stretch, context: Context): Work<boolean> {
  const { prefix, called, suffix, end } = layout;
  const { reader, limit } = stretch;
  const counted = reader instanceof CountedReader ? reader : undefined;
  const feed = prefix && openPrefix(prefix, workspace, context, counted, limit);
  const hasMore = (): boolean => counted !== undefined && counted.position < counted.length;
  const afterCalled = suffix[0]?.links[0] ?? end;
  if (feed !== undefined && called.length === 0) {
    yield* reduceFeed(openGroups([feed], suffix), end.value as Reducer, context);
    return hasMore();
  }
  const writer = needsWriter(layout)
    ? new BlockWriter(
        workspace.allocateBlock(afterCalled.stage.from as PrimitiveKind),
        (first) => openGroups([first], suffix),
        end.value as Reducer,
      )
    : undefined;
  const diversion = writer && diverted(called, afterCalled, writer);
  const head = diversion?.head ?? called[0] ?? end;
  try {
    if (feed !== undefined) yield* callEachOfFeed(feed, head, context);
    const wantsMore = feed === undefined ? yield* callEach(stretch, head, context) : hasMore();
    writer?.flush();
    return wantsMore;
  } finally {
    diversion?.restore();
  }
}

/** Runs a stretch of a source through the chain at `head`. Returns false when the run is over. */
export function* runLayout(
  layout: Layout | undefined,
  stretch: Stretch,
  head: Link,
  context: Context,
): Work<boolean> {
  const usesBlocks = layout !== undefined && (layout.prefix !== undefined || needsWriter(layout));
  const bytes = usesBlocks
    ? BLOCK_BYTES + bytesForGroups(layout.suffix) + (layout.prefix ? bytesForPrefix(layout.prefix) : 0)
    : 0;
  const workspace = usesBlocks ? Workspace.acquire(0, bytes) : undefined;
  if (workspace === undefined) return yield* callEach(stretch, head, context);
  try {
    return (yield* runIn(workspace, layout as Layout, stretch, context)) && !isSatisfied(head);
  } finally {
    workspace.release();
  }
}
