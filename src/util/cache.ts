/** A cache that forgets its least recently used entry when it is full. */
export class Cache<Value> {
  private readonly entries = new Map<string, { value: Value; usedAt: number }>();
  private readonly capacity: number;
  private clock = 0;

  constructor(capacity: number) {
    this.capacity = capacity;
  }

  get size(): number {
    return this.entries.size;
  }

  /** The value under `key`, which `create` makes if there is none. */
  obtain(key: string, create: () => Value): Value {
    let entry = this.entries.get(key);
    if (entry === undefined) {
      entry = { value: create(), usedAt: 0 };
      if (this.entries.size >= this.capacity) this.evict();
      this.entries.set(key, entry);
    }
    entry.usedAt = ++this.clock;
    return entry.value;
  }

  private evict(): void {
    const [oldest] = [...this.entries].reduce((a, b) => (a[1].usedAt <= b[1].usedAt ? a : b));
    this.entries.delete(oldest);
  }
}
