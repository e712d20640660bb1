// JSON that keeps what plain JSON loses: bigints, NaN, the infinities, -0, undefined and typed arrays.
import { type TypedArray, typedArrayName } from "../plan/kinds.js";

const DEEPEST = 1000;
/** An exact sum of squares has about 1,300 digits. Parsing far longer ones would take quadratic time. */
const BIGINT = /^-?\d{1,4096}$/;
const SPECIAL_NUMBER = /^(NaN|-?Infinity|-0)$/;
const ARRAY_NAME = /^((Int|Uint)(8|16|32)|Uint8Clamped|Float(32|64)|Big(Int|Uint)64)Array$/;
const ARGUMENTS_PER_CALL = 8192;

export interface TypedArrayType {
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): TypedArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** This realm's constructor for a typed array's name. */
export function arrayTypeNamed(name: unknown): TypedArrayType {
  if (typeof name !== "string" || !ARRAY_NAME.test(name)) throw new TypeError("unknown type of array");
  return (globalThis as unknown as Record<string, TypedArrayType>)[name];
}

export function bytesOf(array: TypedArray): Uint8Array {
  return new Uint8Array(array.buffer, array.byteOffset, array.byteLength);
}

/** A character for each byte. */
export function textOf(bytes: Uint8Array): string {
  let text = "";
  for (let i = 0; i < bytes.length; i += ARGUMENTS_PER_CALL) {
    text += Reflect.apply(String.fromCharCode, undefined, bytes.subarray(i, i + ARGUMENTS_PER_CALL));
  }
  return text;
}

/** The inverse of {@link textOf}. */
export function bytesFrom(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function mapValues(object: object, change: (value: unknown) => unknown): object {
  if (Array.isArray(object)) return object.map(change);
  return Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value)]));
}

/** A copy of plain data that survives `JSON.stringify`. No object in it may have the key `$`. */
export function encode(value: unknown): unknown {
  if (value === undefined) return { $: "undefined" };
  if (typeof value === "bigint") return { $: "bigint", text: String(value) };
  if (Object.is(value, -0)) return { $: "number", text: "-0" };
  if (typeof value === "number") return Number.isFinite(value) ? value : { $: "number", text: String(value) };
  if (value === null || typeof value === "string" || typeof value === "boolean") return value;
  if (typeof value !== "object") throw new TypeError(`a ${typeof value} cannot be sent`);
  const name = typedArrayName(value);
  if (name !== undefined) return { $: name, text: btoa(textOf(bytesOf(value as TypedArray))) };
  return mapValues(value, encode);
}

function decodeTagged({ $: tag, text }: { $: unknown; text?: unknown }): unknown {
  if (tag === "undefined") return undefined;
  if (typeof text !== "string") throw new TypeError("a tagged value has no text");
  if (tag === "bigint" || tag === "number") {
    if (!(tag === "bigint" ? BIGINT : SPECIAL_NUMBER).test(text)) throw new TypeError(`malformed ${tag}`);
    return tag === "bigint" ? BigInt(text) : Number(text);
  }
  const Type = arrayTypeNamed(tag);
  try {
    return new Type(bytesFrom(atob(text)).buffer);
  } catch {
    throw new TypeError(`malformed ${tag}`);
  }
}

/** The inverse of {@link encode}. It throws for anything that `encode` could not have made. */
export function decode(json: unknown, depth = 0): unknown {
  if (typeof json !== "object" || json === null) return json;
  if (depth > DEEPEST) throw new RangeError(`data is nested more than ${DEEPEST} deep`);
  return "$" in json ? decodeTagged(json) : mapValues(json, (value) => decode(value, depth + 1));
}
