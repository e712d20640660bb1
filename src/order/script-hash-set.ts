import { ARRAY_TYPES, type Numeric, type NumericArray, type PrimitiveKind } from "../plan/kinds.js";

/** Each shard doubles on its own, so that no single step takes long or needs much memory. */
const SHARD_BITS = 10;
const FIRST_SHARD_WORDS = 16;

function mix(word: number): number {
  const once = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  const twice = Math.imul(once ^ (once >>> 13), 0xc2b2ae35);
  return twice ^ (twice >>> 16);
}

/** Puts a pair of words in a table with linear probing, unless it is there. Two zeros are an empty slot. */
function insert(table: Int32Array, first: number, second: number): boolean {
  const mask = table.length - 1;
  let slot = (first << 1) & mask;
  for (; (table[slot] | table[slot + 1]) !== 0; slot = (slot + 2) & mask) {
    if (table[slot] === first && table[slot + 1] === second) return false;
  }
  table[slot] = first;
  table[slot + 1] = second;
  return true;
}

function doubled(table: Int32Array): Int32Array {
  const larger = new Int32Array(2 * table.length);
  for (let slot = 0; slot < table.length; slot += 2) {
    if ((table[slot] | table[slot + 1]) !== 0) insert(larger, table[slot], table[slot + 1]);
  }
  return larger;
}

/** A large set without WebAssembly. A `Set` would fail at 2^24 entries, and several would fill the heap. */
export class ScriptHashSet {
  private readonly words = new Int32Array(2);
  private readonly element: NumericArray;
  private readonly seed = (Math.random() * 2 ** 32) | 0;
  private readonly sizes = new Int32Array(2 ** SHARD_BITS);
  private readonly shards: Int32Array[] = Array.from(this.sizes, () => new Int32Array(FIRST_SHARD_WORDS));
  private hasZero = false;

  constructor(kind: PrimitiveKind) {
    this.element = new ARRAY_TYPES[kind](this.words.buffer, 0, 1);
  }

  add(value: Numeric): boolean {
    this.element[0] = value;
    // No number has all its bits set, so that pattern stands for every NaN.
    if (Number.isNaN(value)) this.words.fill(-1);
    // Feistel rounds are a bijection, so the pair can stand for the element.
    const middle = this.words[0] ^ mix(this.words[1] ^ this.seed);
    const first = this.words[1] ^ mix(middle);
    const second = middle ^ mix(first);
    if ((first | second) === 0) {
      const isNew = !this.hasZero;
      this.hasZero = true;
      return isNew;
    }
    const shard = second >>> (32 - SHARD_BITS);
    const table = this.shards[shard];
    if (!insert(table, first, second)) return false;
    // A slot is two words, so this is a load of five eighths.
    if (++this.sizes[shard] * 16 > table.length * 5) this.shards[shard] = doubled(table);
    return true;
  }
}
