import { closeSync, openSync, readSync } from "node:fs";
import { textLines } from "../text/text.js";
import {
  decodeValidStart,
  detectEncoding,
  LONGEST_MARK,
  strictDecoder,
  wholeLinesLength,
} from "./encoding.js";

const READ_BYTES = 2 ** 16;
/** Half of the longest string that V8 can make. */
const LONGEST_LINE_BYTES = 2 ** 28;

interface Piece {
  readonly text: string;
  /** The encoding, if the bytes after `text` are not valid in it. */
  readonly invalidIn?: string;
}

/** Decodes a file in pieces that end where a line does, so that a bad byte can be found within its piece. */
function* readPieces(
  descriptor: number,
  path: string | URL,
  named: string | undefined,
): Generator<Piece, void> {
  let buffer = Buffer.allocUnsafe(READ_BYTES);
  let length = 0;
  let isAtEnd = false;
  const readMore = (): void => {
    if (length === LONGEST_LINE_BYTES) {
      throw new RangeError(
        `Files.lines: ${path} has a line of 2^28 bytes or more; read it with fs.createReadStream`,
      );
    }
    if (length === buffer.length) buffer = Buffer.concat([buffer], length * 2);
    const count = readSync(descriptor, buffer, length, Math.min(buffer.length - length, READ_BYTES), null);
    length += count;
    isAtEnd = count === 0;
  };
  const discard = (count: number): void => {
    buffer.copyWithin(0, count, length);
    length -= count;
  };

  while (length < LONGEST_MARK && !isAtEnd) readMore();
  const { encoding, markLength } = detectEncoding(path, buffer.subarray(0, length), named);
  discard(markLength);
  const decoder = strictDecoder(encoding);
  // UTF-8 is much quicker outside streaming mode. Others need it: ISO-2022-JP has a state that
  // outlives a line, and some versions of Node take windows-1252 for Latin-1 without it.
  const stream = encoding !== "utf-8";

  for (let searched = 0; ; readMore()) {
    const end = isAtEnd ? length : wholeLinesLength(buffer.subarray(0, length), searched, encoding);
    const bytes = buffer.subarray(0, end);
    let text: string;
    try {
      text = decoder.decode(bytes, { stream }) + (isAtEnd ? decoder.decode() : "");
    } catch {
      yield { text: decodeValidStart(bytes, encoding), invalidIn: encoding };
      return;
    }
    if (text !== "") yield { text };
    if (isAtEnd) return;
    discard(end);
    searched = length;
  }
}

/** V8 makes a slice a view, so one kept line would keep its whole piece alive. Joining makes a copy. */
const detach = (line: string): string => ` ${line}`.slice(1);

export function* readLines(path: string | URL, named: string | undefined): Generator<string, void> {
  const descriptor = openSync(path, "r");
  try {
    let lineNumber = 1;
    let followsCR = false;
    for (const { text, invalidIn } of readPieces(descriptor, path, named)) {
      const start = followsCR && text.startsWith("\n") ? 1 : 0;
      const end =
        invalidIn === undefined ? text.length : Math.max(text.lastIndexOf("\n"), text.lastIndexOf("\r")) + 1;
      for (const line of textLines(text.slice(start, end))) {
        yield detach(line);
        lineNumber++;
      }
      if (invalidIn !== undefined) {
        throw new Error(
          `Files.lines: ${path} is not valid ${invalidIn} at line ${lineNumber}, column ${text.length - end + 1}; ` +
            'name its encoding in the encoding argument, as in Files.lines(path, "windows-1252")',
        );
      }
      followsCR = text.endsWith("\r");
    }
  } finally {
    closeSync(descriptor);
  }
}
