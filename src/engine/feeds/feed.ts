import type { NumberSet } from "../../order/number-set.js";
import { fillBlock } from "../../wasm/fill.js";
import { BLOCK_LENGTH, type Block } from "../../wasm/workspace.js";
import type { Link } from "../chain.js";
import { type Context, reportProgress } from "../context.js";
import type { CountedReader } from "../readers.js";
import { seenBy } from "../scalar.js";

export const DRAINED = -1;

/**
 * Elements, a block at a time. A feed is asked for more only when all that it gave has been used
 * and more is wanted, so an error in its first element is one that the stream really meets.
 */
export interface Feed {
  readonly block: Block;
  /** Refills the block, and returns the number of elements in it, which may be 0, or {@link DRAINED}. */
  next(): number;
}

export class SourceFeed implements Feed {
  private readonly end: number;

  constructor(
    private readonly reader: CountedReader,
    readonly block: Block,
    limit: number,
    private readonly context: Context,
  ) {
    this.end = Math.min(reader.length, reader.position + limit);
  }

  next(): number {
    const { reader, block } = this;
    const { source, position } = reader;
    let count = Math.min(BLOCK_LENGTH, this.end - position);
    if (count <= 0) return DRAINED;
    if (source.op === "supplier") source.fill(block, count);
    else count = fillBlock(source, position, count, block);
    reader.position += count;
    reportProgress(this.context, count);
    return count;
  }
}

/** A `limit`, `skip` or `distinct`, which works in the block of the feed before it. */
export class SelectingFeed implements Feed {
  readonly block: Block;

  constructor(
    private readonly upstream: Feed,
    private readonly link: Link,
  ) {
    this.block = upstream.block;
  }

  next(): number {
    const { link, block } = this;
    const { op } = link.stage;
    const count = op === "limit" && link.count === 0 ? DRAINED : this.upstream.next();
    if (count <= 0) return count;
    if (op === "distinct") return (seenBy(link) as NumberSet).keepNew(block, count);
    const leading = Math.min(count, link.count);
    link.count -= leading;
    if (op === "limit") return leading;
    if (leading > 0) block.values.copyWithin(0, leading, count);
    return count - leading;
  }
}
