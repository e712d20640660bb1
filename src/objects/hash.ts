import { isValueObject } from "./equality.js";

let identities: WeakMap<object, number> | undefined;
let lastIdentity = 0;

export function hashLong(value: bigint): number {
  return Number(BigInt.asIntN(32, value ^ (value >> 32n)));
}

export function hashDouble(value: number): number {
  // NaNs differ in their bits, and all must hash alike.
  if (Number.isNaN(value)) return 0x7ff80000;
  const [low, high] = new Int32Array(Float64Array.of(value).buffer);
  return low ^ high;
}

function hashText(text: string): number {
  let hash = 0;
  for (let i = 0; i < text.length; i++) hash = (Math.imul(hash, 31) + text.charCodeAt(i)) | 0;
  return hash;
}

function hashIdentity(value: object): number {
  identities ??= new WeakMap();
  if (!identities.has(value)) identities.set(value, ++lastIdentity | 0);
  return identities.get(value) as number;
}

/** A 32-bit hash that equal values share. It is Java's for numbers, longs, strings and booleans. */
export function hashOf(value: unknown): number {
  if (value === null || value === undefined) return 0;
  if (isValueObject(value)) return hashOf(value.hashCode());
  switch (typeof value) {
    case "number":
      return (value | 0) === value ? value | 0 : hashDouble(value);
    case "bigint":
      return hashLong(value);
    case "boolean":
      return value ? 1231 : 1237;
    case "object":
    case "function":
      return hashIdentity(value);
    default:
      return hashText(String(value));
  }
}
