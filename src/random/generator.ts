// The arithmetic here and in assembly/source/random.ts must agree draw for draw.

const HALF = 2 ** 24;
const HALF_MASK = HALF - 1;
const MULTIPLIER_HIGH = 0x5de;
const MULTIPLIER_LOW = 0xece66d;
const INCREMENT = 11;

/** The largest double below `value`, which is not NaN or negative infinity. */
export function nextDown(value: number): number {
  if (value === 0) return -Number.MIN_VALUE;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += value > 0 ? -1n : 1n;
  return double[0];
}

/** The 48-bit linear congruential generator that `java.util.Random` specifies, and its ways to bound a draw. */
export class Generator48 {
  /** The state is in two halves of 24 bits, so that every product is exact in a double. */
  private high = 0;
  private low = 0;

  get state(): number {
    return this.high * HALF + this.low;
  }

  set state(state: number) {
    this.high = Math.floor(state / HALF) | 0;
    this.low = state & HALF_MASK;
  }

  seed(seed: bigint): void {
    this.state = Number(BigInt.asUintN(48, seed ^ BigInt(MULTIPLIER_HIGH * HALF + MULTIPLIER_LOW)));
  }

  int(): number {
    const product = this.low * MULTIPLIER_LOW + INCREMENT;
    const cross = Math.imul(this.high, MULTIPLIER_LOW) + Math.imul(this.low, MULTIPLIER_HIGH);
    this.high = (cross + ((product / HALF) | 0)) & HALF_MASK;
    this.low = product & HALF_MASK;
    return (this.high << 8) | (this.low >>> 16);
  }

  long(): bigint {
    return BigInt.asIntN(64, (BigInt(this.int()) << 32n) + BigInt(this.int()));
  }

  double(): number {
    return ((this.int() >>> 6) * 2 ** 27 + (this.int() >>> 5)) / 2 ** 53;
  }

  /** For a power of two this takes the high bits of a draw, where {@link intBetween} takes the low ones. */
  intBelow(bound: number): number {
    if ((bound & (bound - 1)) !== 0) return this.intBetween(0, bound);
    return Math.floor(((this.int() >>> 1) * bound) / 2 ** 31);
  }

  intBetween(origin: number, bound: number): number {
    const width = bound - origin;
    if ((width & (width - 1)) === 0) return (this.int() & (width - 1)) + origin;
    for (;;) {
      const draw = this.int();
      if (width < 2 ** 31) {
        // A draw in the last, incomplete run of `width` values would favour small results.
        const offset = (draw >>> 1) % width;
        if ((draw >>> 1) - offset + width <= 2 ** 31) return offset + origin;
      } else if (draw >= origin && draw < bound) return draw;
    }
  }

  longBetween(origin: bigint, bound: bigint): bigint {
    const width = bound - origin;
    if ((width & (width - 1n)) === 0n) return (this.long() & (width - 1n)) + origin;
    for (;;) {
      const draw = this.long();
      if (width < 2n ** 63n) {
        const positive = BigInt.asUintN(64, draw) >> 1n;
        const offset = positive % width;
        if (positive - offset + width <= 2n ** 63n) return offset + origin;
      } else if (draw >= origin && draw < bound) return draw;
    }
  }

  doubleBetween(origin: number, bound: number): number {
    const value = this.double() * (bound - origin) + origin;
    return value < bound ? value : nextDown(bound);
  }
}
