import { describe } from "../util/errors.js";
import { append } from "./native-containers.js";

export function requireString(operation: string, argument: string, value: unknown): string {
  if (typeof value === "string") return value;
  throw new TypeError(`${operation}: ${argument} must be a string, not ${describe(value)}`);
}

/**
 * Builds a text from parts, with a delimiter between them and a prefix and a suffix around them.
 *
 * @example new StringJoiner(", ", "[", "]").add("a").add("b").toString(); // "[a, b]"
 */
export class StringJoiner {
  private readonly delimiter: string;
  private readonly prefix: string;
  private readonly suffix: string;
  private readonly parts: string[] = [];
  private emptyValue: string;

  constructor(delimiter: string, prefix = "", suffix = "") {
    this.delimiter = requireString("StringJoiner", "delimiter", delimiter);
    this.prefix = requireString("StringJoiner", "prefix", prefix);
    this.suffix = requireString("StringJoiner", "suffix", suffix);
    this.emptyValue = prefix + suffix;
  }

  /** Adds a part, converted as by `String(part)`. */
  add(part: unknown): this {
    append("joining", this.parts, String(part));
    return this;
  }

  /** Adds the parts of `other` as one part, joined by its own delimiter. An empty joiner adds nothing. */
  merge(other: StringJoiner): this {
    if (!(other instanceof StringJoiner)) {
      throw new TypeError(`StringJoiner.merge: other must be a StringJoiner, not ${describe(other)}`);
    }
    return other.parts.length === 0 ? this : this.add(other.parts.join(other.delimiter));
  }

  /** Sets the text that stands for no parts, in place of the prefix and the suffix. */
  setEmptyValue(emptyValue: string): this {
    this.emptyValue = requireString("StringJoiner.setEmptyValue", "emptyValue", emptyValue);
    return this;
  }

  /** The length of the text so far. */
  length(): number {
    return this.toString().length;
  }

  /** The text so far. */
  toString(): string {
    if (this.parts.length === 0) return this.emptyValue;
    return this.prefix + this.parts.join(this.delimiter) + this.suffix;
  }
}
