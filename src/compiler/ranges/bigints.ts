// Compiled code keeps the low 64 bits of a bigint. An operator that needs the whole value bails out
// unless it fits, so its fact covers only the arguments that do.
import { LONG_MAX, LONG_MIN } from "../../plan/kinds.js";
import { isWithin, LARGEST_BIGINT } from "../ir/ir.js";
import type { BigintOperator } from "../ir/operators.js";
import {
  constantIn,
  type Fact,
  factOfComparison,
  factOfWidth,
  greatest,
  integers,
  isBetween,
  isInt64,
  least,
  magnitude,
  ULONG_MAX,
} from "./fact.js";

type Big = Fact<bigint>;

const SAFE = BigInt(Number.MAX_SAFE_INTEGER);

const clip = (fact: Big, lo: bigint, hi: bigint): Big =>
  integers(least(greatest(fact.lo, lo), hi), greatest(least(fact.hi, hi), lo));

/** True if the whole values are best read as unsigned, as the results of `asUintN(64, …)` are. */
export const areUnsigned = (...facts: Fact[]): boolean =>
  facts.every((fact) => isBetween(fact, 0n, ULONG_MAX)) && !facts.every(isInt64);

/** The arguments of an operator that needs whole values, once it has not bailed out. */
export const fitting = (...facts: Big[]): Big[] =>
  areUnsigned(...facts) ? facts : facts.map((fact) => clip(fact, LONG_MIN, LONG_MAX));

/** True if JavaScript might not have room for such a value. Compiled code then demands that it fit 64 bits. */
export const isUnbounded = (fact: Fact): boolean =>
  typeof fact.lo === "bigint" && !isWithin(magnitude(fact as Big), LARGEST_BIGINT);

function corners(a: Big, b: Big, combine: (a: bigint, b: bigint) => bigint): Big {
  const values = [a.lo, a.hi].flatMap((left) => [combine(left, b.lo), combine(left, b.hi)]);
  return integers(least(...values), greatest(...values));
}

function bitwise(operator: string, a: Big, b: Big): Big {
  const masks = [a, b].filter(({ lo }) => lo >= 0n).map(({ hi }) => hi);
  if (operator === "big&" && masks.length > 0) return integers(0n, least(...masks));
  const bits = greatest(a.hi, b.hi, ~a.lo, ~b.lo).toString(2).length;
  return (masks.length === 2 ? factOfWidth(bits, false, true) : factOfWidth(bits + 1, true, true)) as Big;
}

function quotient(a: Big, b: Big): Big {
  const most = magnitude(a) / greatest(b.lo, -b.hi, 1n);
  return a.lo >= 0n && b.lo >= 0n ? integers(0n, most) : clip(integers(-most, most), LONG_MIN, LONG_MAX);
}

function remainder(a: Big, b: Big): Big {
  const most = greatest(magnitude(b) - 1n, 0n);
  return clip(integers(least(a.lo, 0n), greatest(a.hi, 0n)), -most, most);
}

function truncated(isSigned: boolean, bits: Fact<number>, a: Big): Fact {
  const whole = factOfWidth(Math.ceil(Math.min(Math.max(bits.hi, 1), 64)), isSigned, true);
  return constantIn(bits) !== undefined && isBetween(a, whole.lo, whole.hi) ? a : whole;
}

function fromNumber({ lo, hi }: Fact<number>): Big {
  const [low, high] = [lo, hi].map((bound) =>
    BigInt(Math.trunc(Math.min(Math.max(bound, -(2 ** 63)), 2 ** 63))),
  );
  return clip(integers(low, high), LONG_MIN, LONG_MAX);
}

const toNumber = ({ lo, hi }: Big): Fact<number> => integers(Number(lo), Number(hi));

export function factOfBigintOperator(operator: BigintOperator, args: Fact[]): Fact {
  const [a, b] = args as Big[];
  switch (operator) {
    case "big+":
      return integers(a.lo + b.lo, a.hi + b.hi);
    case "big-":
      return integers(a.lo - b.hi, a.hi - b.lo);
    case "big*":
      return corners(a, b, (x, y) => x * y);
    case "big/":
      return quotient(...(fitting(a, b) as [Big, Big]));
    case "big%":
      return remainder(...(fitting(a, b) as [Big, Big]));
    case "big&":
    case "big|":
    case "big^":
      return bitwise(operator, a, b);
    case "big<<":
      return corners(a, clip(b, 0n, 63n), (x, y) => x << y);
    case "big>>":
      return corners(fitting(a)[0], clip(b, 0n, 63n), (x, y) => x >> y);
    case "big<":
    case "big<=":
    case "big===":
      return factOfComparison(operator.slice("big".length), a, b);
    case "asIntN":
    case "asUintN":
      return truncated(operator === "asIntN", args[0] as Fact<number>, b);
    case "numberToBigint":
      return fromNumber(args[0] as Fact<number>);
    case "bigintToNumber":
      return toNumber(fitting(a)[0]);
    case "exactNumber":
      return toNumber(clip(a, -SAFE, SAFE));
  }
}
