/** Seeded choices that do not depend on the library under test. */
export class Chance {
  constructor(seed) {
    this.state = seed | 0;
  }

  /** From 0 up to but not including 1 (Tommy Ettinger's Mulberry32). */
  next() {
    this.state = (this.state + 0x6d2b79f5) | 0;
    let t = Math.imul(this.state ^ (this.state >>> 15), this.state | 1);
    t ^= t + Math.imul(t ^ (t >>> 7), t | 61);
    return ((t ^ (t >>> 14)) >>> 0) / 2 ** 32;
  }

  below(bound) {
    return Math.floor(this.next() * bound);
  }

  is(probability) {
    return this.next() < probability;
  }

  pick(options) {
    return options[this.below(options.length)];
  }

  /** Calls one of the makers. */
  oneOf(...makers) {
    return this.pick(makers)();
  }
}
