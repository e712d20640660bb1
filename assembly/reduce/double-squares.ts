import { highestExponent, lowestExponent, measureExponents } from "./exponents";
import { heldSplat, pad } from "./lanes";

const EXPONENT_OF_ONE = 1023;
/** Within this many binades of 1, neither a square nor its rounding error leaves the range of doubles. */
const SAFE_BINADES = 400;
/** Three signed limbs of this width hold 71 bits, and the product of two has at most 46. */
const LIMB_BITS = 24;
/** How far apart exponents may be for every significand to lie within those 71 bits. */
const NARROW_BINADES = 3 * LIMB_BITS - 1 - 53;
/** A lane adds 2^7 products of 46 bits exactly. */
const RUN_BYTES: usize = 128 * 16;
/** 2^27 + 1, which splits a double into halves whose products are exact (Veltkamp). */
const SPLITTER: f64 = 134217729;

/** Adding this and taking it away again rounds to a multiple of 2^`unit`. */
function rounderFor(unit: i32): f64 {
  return 1.5 * reinterpret<f64>((<i64>(EXPONENT_OF_ONE + 52 + unit)) << 52);
}

function measureIsSafe(pointer: usize, end: usize): bool {
  measureExponents(pointer, end);
  return (
    highestExponent <= EXPONENT_OF_ONE + SAFE_BINADES && lowestExponent >= EXPONENT_OF_ONE - SAFE_BINADES
  );
}

/** Leaves twelve terms. Each element is cut into limbs a, b and c on fixed grids; a's has steps of 2^`unit`. */
function sumRun(pointer: usize, end: usize, unit: i32, terms: usize): void {
  const upperRounder = heldSplat(rounderFor(unit), terms);
  const middleRounder = heldSplat(rounderFor(unit - LIMB_BITS), terms);
  let aa = f64x2.splat(0);
  let ab = aa;
  let ac = aa;
  let bb = aa;
  let bc = aa;
  let cc = aa;
  for (let at = pointer; at < end; at += 16) {
    const values = v128.load(at);
    const a = f64x2.sub(f64x2.add(values, upperRounder), upperRounder);
    const rest = f64x2.sub(values, a);
    const b = f64x2.sub(f64x2.add(rest, middleRounder), middleRounder);
    const c = f64x2.sub(rest, b);
    aa = f64x2.add(aa, f64x2.mul(a, a));
    ab = f64x2.add(ab, f64x2.mul(a, b));
    ac = f64x2.add(ac, f64x2.mul(a, c));
    bb = f64x2.add(bb, f64x2.mul(b, b));
    bc = f64x2.add(bc, f64x2.mul(b, c));
    cc = f64x2.add(cc, f64x2.mul(c, c));
  }
  // Mixed products count twice.
  v128.store(terms, aa);
  v128.store(terms, f64x2.add(ab, ab), 16);
  v128.store(terms, f64x2.add(ac, ac), 32);
  v128.store(terms, bb, 48);
  v128.store(terms, f64x2.add(bc, bc), 64);
  v128.store(terms, cc, 80);
}

/**
 * Leaves at `terms` some doubles whose true sum is that of the squares, and returns how many.
 * Returns 0 unless the elements are zeros or of much the same magnitude.
 */
export function sumNarrowSquares(pointer: usize, count: i32, terms: usize): i32 {
  const end = pad<f64>(pointer, count, 0);
  if (!measureIsSafe(pointer, end) || highestExponent - lowestExponent > NARROW_BINADES) return 0;
  const unit = highestExponent - EXPONENT_OF_ONE + 2 - LIMB_BITS;
  let written = 0;
  for (let at = pointer; at < end; at += RUN_BYTES) {
    sumRun(at, min(end, at + RUN_BYTES), unit, terms + 8 * written);
    written += 12;
  }
  return written;
}

/**
 * Writes each square as its rounded value and the rounding error (Dekker's exact product). Returns
 * false if an element is too large or too small for that. A `count` that
 * is a multiple of eight leaves what follows the elements alone.
 */
export function squareDoubles(pointer: usize, count: i32, rounded: usize, errors: usize): bool {
  const end = count & 7 ? pad<f64>(pointer, count, 0) : pointer + 8 * count;
  if (!measureIsSafe(pointer, end)) return false;
  const splitter = heldSplat(SPLITTER, rounded);
  for (let offset: usize = 0; offset < end - pointer; offset += 16) {
    const values = v128.load(pointer + offset);
    const spread = f64x2.mul(values, splitter);
    const upper = f64x2.sub(spread, f64x2.sub(spread, values));
    const lower = f64x2.sub(values, upper);
    const square = f64x2.mul(values, values);
    const cross = f64x2.mul(f64x2.add(upper, upper), lower);
    const partial = f64x2.add(f64x2.sub(f64x2.mul(upper, upper), square), cross);
    v128.store(rounded + offset, square);
    v128.store(errors + offset, f64x2.add(partial, f64x2.mul(lower, lower)));
  }
  return true;
}
