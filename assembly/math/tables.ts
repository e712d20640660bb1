// The tables are computed when the module starts, in double-double arithmetic (Dekker, 1971),
// since their 13 KiB would not compress. They lie between the constants and the workspace's scratch area.

export const ENTRIES = 256;
/** For each j: the bits of 2^(j/256) less j << 44, and the relative error of that double. */
export const POWERS: usize = 2048;
/** For each interval of the logarithm: the log of its middle, as a multiple of 2^-42 and a rest. */
export const MIDDLE_LOGS: usize = POWERS + ENTRIES * 16;
/** For each interval: roughly the reciprocal of its middle, in nine bits, as an f32. */
export const RECIPROCALS: usize = MIDDLE_LOGS + ENTRIES * 16;
/** For each interval: −log of that reciprocal, in two parts likewise. */
export const RECIPROCAL_LOGS: usize = RECIPROCALS + ENTRIES * 4;
export const TABLES_END: usize = RECIPROCAL_LOGS + ENTRIES * 16;
/** The bits of the first interval's start, near √½. They put 1 in the middle of an interval. */
export const FIRST_INTERVAL: u64 = 0x3fe6980000000000;

const ROOT_OF_TWO_HIGH = 1.0027112750502025;
const ROOT_OF_TWO_LOW = -3.636615928692264e-17;
const SERIES_TERMS = 16;
/** Adding it rounds to a multiple of 2^-42. */
const COARSE_ROUNDER: f64 = 1536;

/** The accumulator. */
let high: f64 = 1;
let low: f64 = 0;

function upperHalf(x: f64): f64 {
  const spread = x * 134217729;
  return spread - (spread - x);
}

function productError(a: f64, b: f64): f64 {
  const a1 = upperHalf(a);
  const b1 = upperHalf(b);
  return a1 * b1 - a * b + a1 * (b - b1) + (a - a1) * b1 + (a - a1) * (b - b1);
}

function quotientError(a: f64, b: f64): f64 {
  return (a - (a / b) * b - productError(a / b, b)) / b;
}

function assign(large: f64, small: f64): void {
  high = large + small;
  low = large - high + small;
}

function multiplyBy(factor: f64, factorLow: f64): void {
  assign(high * factor, productError(high, factor) + high * factorLow + low * factor);
}

function multiplyByQuotient(a: f64, b: f64): void {
  multiplyBy(a / b, quotientError(a, b));
}

/** Stores log(a / b) = 2 atanh((a − b) / (a + b)), for short a and b near 1. */
function storeLog(address: usize, a: f64, b: f64): void {
  assign(0, 0);
  for (let odd: f64 = 2 * SERIES_TERMS - 1; odd > 0; odd -= 2) {
    multiplyByQuotient((a - b) * (a - b), (a + b) * (a + b));
    const rest = low + quotientError(1, odd);
    assign(1 / odd, high);
    low += rest;
  }
  multiplyByQuotient(2 * (a - b), a + b);
  const coarse = high + COARSE_ROUNDER - COARSE_ROUNDER;
  store<f64>(address, coarse);
  store<f64>(address, high - coarse + low, 8);
}

export function fillTables(): void {
  for (let j: usize = 0; j < <usize>ENTRIES; j++) {
    store<u64>(POWERS + j * 16, reinterpret<u64>(high) - ((<u64>j) << 44));
    store<f64>(POWERS + j * 16, low / high, 8);
    multiplyBy(ROOT_OF_TWO_HIGH, ROOT_OF_TWO_LOW);
  }
  for (let j: usize = 0; j < <usize>ENTRIES; j++) {
    const middle = reinterpret<f64>(FIRST_INTERVAL + ((<u64>(2 * j + 1)) << 43));
    const grid: f64 = middle < 1 ? 256 : 512;
    const reciprocal = nearest(grid / middle) / grid;
    storeLog(MIDDLE_LOGS + j * 16, middle, 1);
    store<f32>(RECIPROCALS + j * 4, <f32>reciprocal);
    storeLog(RECIPROCAL_LOGS + j * 16, 1, reciprocal);
  }
}
