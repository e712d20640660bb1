/** 32-bit digits that span every finite double. `assembly/reduce/wide-sum.ts` uses the same layout. */
export const WIDE_DIGITS = 66;
/** A digit holds 53 bits, and an addition brings it at most 32. */
const ADDITIONS_BEFORE_CARRY = 2 ** 20;

const bits = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(8));

/** A fixed-point sum that loses no bit of any finite double (a Kulisch accumulator, with late carries). */
export class WideSum {
  private readonly digits: number[] = new Array(WIDE_DIGITS).fill(0);
  private additions = 0;
  private carried = 0n;

  add(finite: number): void {
    bits.setFloat64(0, finite, true);
    const lower = bits.getInt32(0, true);
    const word = bits.getInt32(4, true);
    const exponent = (word >>> 20) & 0x7ff;
    const upper = (word & 0xfffff) | (exponent === 0 ? 0 : 0x100000);
    const position = exponent === 0 ? 0 : exponent - 1;
    const index = position >> 5;
    const shift = position & 31;
    const sign = (word >> 31) | 1;
    const { digits } = this;
    // Shifts go in two steps because a shift by 32 is a shift by 0.
    digits[index] += sign * ((lower << shift) >>> 0);
    digits[index + 1] += sign * (((upper << shift) | ((lower >>> 1) >>> (31 - shift))) >>> 0);
    digits[index + 2] += sign * ((upper >>> 1) >>> (31 - shift));
    if (++this.additions === ADDITIONS_BEFORE_CARRY) this.units();
  }

  addUnits(units: bigint): void {
    this.carried += units;
  }

  /** The sum in units of 2^-1074. */
  units(): bigint {
    const { digits } = this;
    for (let i = 0; i < WIDE_DIGITS; i++) {
      if (digits[i] === 0) continue;
      this.carried += BigInt(digits[i]) << BigInt(32 * i);
      digits[i] = 0;
    }
    this.additions = 0;
    return this.carried;
  }
}
