import { accessSync, constants, statSync } from "node:fs";
import { Stream } from "../index.js";
import { describe } from "../util/errors.js";
import { requireEncoding } from "./encoding.js";
import { readLines } from "./read-lines.js";

function requireReadable(path: string | URL): void {
  if (typeof path !== "string" && typeof path?.href !== "string") {
    throw new TypeError(`Files.lines: path must be a string or a file URL, not ${describe(path)}`);
  }
  accessSync(path, constants.R_OK);
  if (statSync(path).isDirectory()) throw new Error(`Files.lines: ${path} is a directory; name a file in it`);
}

/** Streams over files, as Java's `java.nio.file.Files` has them. */
export const Files = {
  /**
   * The lines of a text file, without their endings (LF, CRLF or CR), read lazily in constant memory.
   * The file is opened when the first line is needed, and released when the stream ends, stops early,
   * throws or is closed.
   *
   * @param encoding Any that `TextDecoder` knows; UTF-8 if left out. A byte-order mark overrules it.
   * @throws at once if the file cannot be read; on reaching bytes that are not valid in the encoding.
   * @example Files.lines("access.log").filter((line) => line.includes(" 404 ")).count();
   */
  lines(path: string | URL, encoding?: string): Stream<string> {
    const named = encoding === undefined ? undefined : requireEncoding(encoding);
    requireReadable(path);
    const lines = readLines(path, named);
    return Stream.from(lines).onClose(() => lines.return());
  },
} as const;
