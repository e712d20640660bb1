import type { Numeric, NumericArray, PrimitiveKind } from "../plan/kinds.js";
import { describe } from "../util/errors.js";
import type { Work } from "../util/work.js";
import { select } from "./select.js";
import { sortedCopy } from "./sort.js";

/** Longs are interpolated in fixed point, with this many bits after the point. */
const FRACTION_BITS = 256;
const QUANTILES_BETWEEN_PAUSES = 4096;

/** Copies the argument of `quantiles`, which must hold numbers from 0 to 1. */
export function checkProbabilities(ps: unknown): Float64Array {
  if (typeof ps !== "object" || ps === null || !(Symbol.iterator in ps)) {
    throw new TypeError(
      `quantiles: ps must be an array of numbers, such as [0.25, 0.75], not ${describe(ps)}`,
    );
  }
  const checked: number[] = [];
  for (const p of ps as Iterable<unknown>) {
    if (typeof p !== "number" || !(p >= 0 && p <= 1)) {
      const message = `quantiles: ps[${checked.length}] must be a number from 0 to 1, not ${describe(p)}`;
      throw typeof p === "number" ? new RangeError(message) : new TypeError(message);
    }
    checked.push(p);
  }
  return Float64Array.from(checked);
}

/** The point that lies `fraction` of the way from `below` to `above`, for a fraction in [0, 1). */
function interpolate(below: Numeric, above: Numeric, fraction: number): number {
  const low = Number(below);
  const high = Number(above);
  if (fraction === 0) return low;
  if (below === above) return high;
  const scale = 2 ** FRACTION_BITS;
  const isWide = typeof below === "bigint" && Math.max(-low, high) > Number.MAX_SAFE_INTEGER;
  if (isWide && Number.isInteger(fraction * scale)) {
    const step = ((above as bigint) - below) * BigInt(fraction * scale);
    return Number((below << BigInt(FRACTION_BITS)) + step) / scale;
  }
  const gap = high - low;
  if (!Number.isFinite(gap)) return low * (1 - fraction) + high * fraction;
  // Starting from the nearer end keeps the result between the two, and is how NumPy rounds.
  return fraction < 0.5 ? low + gap * fraction : high - gap * (1 - fraction);
}

/** The quantiles by linear interpolation. They are all NaN if there are no values, or one is NaN. */
export function* quantiles(values: NumericArray, kind: PrimitiveKind, ps: Float64Array): Work<Float64Array> {
  const results = new Float64Array(ps.length).fill(Number.NaN);
  const last = values.length - 1;
  if (last < 0 || ps.length === 0) return results;
  // NaN sorts last, so the last rank tells whether there is one.
  const ranks = new Float64Array(2 * ps.length + (kind === "double" ? 1 : 0)).fill(last);
  ps.forEach((p, i) => {
    ranks[2 * i] = Math.floor(p * last);
    ranks[2 * i + 1] = Math.ceil(p * last);
  });
  const ascending = ps.length > QUANTILES_BETWEEN_PAUSES ? yield* sortedCopy(ranks, "double") : ranks.sort();
  const at = yield* select(values, kind, ascending as Float64Array);
  if (kind === "double" && Number.isNaN(at(last))) return results;
  for (let i = 0; i < ps.length; i++) {
    const position = ps[i] * last;
    results[i] = interpolate(at(Math.floor(position)), at(Math.ceil(position)), position % 1);
    if ((i + 1) % QUANTILES_BETWEEN_PAUSES === 0) yield;
  }
  return results;
}
