import { describe } from "../util/errors.js";

/** The standard name for an encoding's label. */
export function requireEncoding(label: string): string {
  const message = `Files.lines: encoding must be one that TextDecoder knows, such as "windows-1252", not ${describe(label)}`;
  if (typeof label !== "string") throw new TypeError(message);
  try {
    return new TextDecoder(label).encoding;
  } catch (cause) {
    throw new RangeError(message, { cause });
  }
}

export const LONGEST_MARK = 4;
/** The mark of UTF-32 begins like that of UTF-16, so it comes first. */
const MARKS = [
  ["fffe0000", "utf-32"],
  ["0000feff", "utf-32"],
  ["efbbbf", "utf-8"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** Chooses the encoding from the first bytes of a file and the name that the caller gave, if any. */
export function detectEncoding(
  path: string | URL,
  head: Buffer,
  named: string | undefined,
): { encoding: string; markLength: number } {
  const start = head.toString("hex", 0, LONGEST_MARK);
  const [mark = "", encoding = named] = MARKS.find(([bytes]) => start.startsWith(bytes)) ?? [];
  if (encoding === "utf-32")
    throw new Error(`Files.lines: ${path} is UTF-32, which cannot be read; save it as UTF-8`);
  // UTF-16 without a mark is often valid UTF-8, and would be misread without a word.
  if (encoding === undefined && head.includes(0)) {
    throw new Error(
      `Files.lines: ${path} has a zero at byte ${head.indexOf(0)}, so it may be UTF-16 without a byte-order mark; ` +
        'pass "utf-16le", "utf-16be" or "utf-8" as the encoding argument',
    );
  }
  return { encoding: encoding ?? "utf-8", markLength: mark.length / 2 };
}

export const strictDecoder = (encoding: string): TextDecoder =>
  new TextDecoder(encoding, { fatal: true, ignoreBOM: true });

/** The text before the first invalid byte. A decoder does not say where that is, so this bisects. */
export function decodeValidStart(bytes: Uint8Array, encoding: string): string {
  let text = "";
  for (let valid = 0, invalid = bytes.length + 1; invalid - valid > 1; ) {
    const middle = (valid + invalid) >>> 1;
    try {
      text = strictDecoder(encoding).decode(bytes.subarray(0, middle), { stream: true });
      valid = middle;
    } catch {
      invalid = middle;
    }
  }
  return text;
}

const LF = 10;
const CR = 13;

/** The length of the whole lines at the start of `bytes`, looking no further back than `from`. */
export function wholeLinesLength(bytes: Buffer, from: number, encoding: string): number {
  // In every encoding but UTF-16, the bytes of LF and CR are never part of another character.
  const width = encoding.startsWith("utf-16") ? 2 : 1;
  const isBigEndian = encoding === "utf-16be";
  for (let end = bytes.length - (bytes.length % width); end > from; end -= width) {
    const unit =
      width === 1 ? bytes[end - 1] : isBigEndian ? bytes.readUInt16BE(end - 2) : bytes.readUInt16LE(end - 2);
    if (unit === LF || unit === CR) return end;
  }
  return 0;
}
