// Rounding is monotonic, so bounds that are worked out in doubles hold for results in doubles.
import { INT_MAX, INT_MIN } from "../../plan/kinds.js";
import type { NumberOperator } from "../ir/operators.js";
import {
  ANY_NUMBER,
  type Fact as AnyFact,
  BOOLEAN,
  constantIn,
  factOfComparison,
  INT32,
  includesZero,
  integers,
  isBetween,
  isSafeInteger,
  join,
  magnitude,
  UINT_MAX,
} from "./fact.js";

type Fact = AnyFact<number>;

const mayBeInfinite = (fact: Fact): boolean => magnitude(fact) === Infinity;
const mayHaveSign = ({ lo, mayBeNegativeZero }: Fact): boolean => lo < 0 || mayBeNegativeZero;

/** The span of some corner values. A result can be -0 only if an argument can have a minus sign. */
function span(corners: number[], isWhole: boolean, mayBeNaN: boolean, ...args: Fact[]): Fact {
  const [lo, hi] = [Math.min(...corners), Math.max(...corners)];
  return { lo, hi, isWhole, mayBeNaN, mayBeNegativeZero: lo <= 0 && hi >= 0 && args.some(mayHaveSign) };
}

const negate = (a: Fact): Fact => ({ ...a, lo: -a.hi, hi: -a.lo, mayBeNegativeZero: includesZero(a) });

function add(a: Fact, b: Fact): Fact {
  const [lo, hi] = [a.lo + b.lo, a.hi + b.hi];
  return {
    lo: Number.isNaN(lo) ? -Infinity : lo,
    hi: Number.isNaN(hi) ? Infinity : hi,
    isWhole: a.isWhole && b.isWhole,
    mayBeNaN: a.mayBeNaN || b.mayBeNaN || Number.isNaN(a.lo + b.hi) || Number.isNaN(a.hi + b.lo),
    mayBeNegativeZero: a.mayBeNegativeZero && b.mayBeNegativeZero,
  };
}

function multiply(a: Fact, b: Fact): Fact {
  const corners = [a.lo * b.lo, a.lo * b.hi, a.hi * b.lo, a.hi * b.hi].map((corner) => corner || 0);
  const isUndefined = (includesZero(a) && mayBeInfinite(b)) || (includesZero(b) && mayBeInfinite(a));
  return span(corners, a.isWhole && b.isWhole, a.mayBeNaN || b.mayBeNaN || isUndefined, a, b);
}

function divide(a: Fact, b: Fact): Fact {
  if (includesZero(b) || (mayBeInfinite(a) && mayBeInfinite(b))) return ANY_NUMBER;
  return span([a.lo / b.lo, a.lo / b.hi, a.hi / b.lo, a.hi / b.hi], false, a.mayBeNaN || b.mayBeNaN, a, b);
}

function remainder(a: Fact, b: Fact): Fact {
  const below = a.isWhole && isSafeInteger(b) ? Math.max(0, magnitude(b) - 1) : magnitude(b);
  const corners = [Math.max(Math.min(a.lo, 0), -below), Math.min(Math.max(a.hi, 0), below)];
  const mayBeNaN = a.mayBeNaN || b.mayBeNaN || mayBeInfinite(a) || includesZero(b);
  return span(corners, a.isWhole && b.isWhole, mayBeNaN, a);
}

/** The fact of `a | 0`. */
function toInt32(a: Fact): Fact {
  if (a.mayBeNaN || a.lo < INT_MIN || a.hi > INT_MAX) return INT32;
  return integers(a.lo | 0, a.hi | 0);
}

function bitwise(operator: string, a: Fact, b: Fact): Fact {
  if (operator === "&") {
    const masks = [a, b].filter(({ lo }) => lo >= 0).map(({ hi }) => hi);
    return masks.length > 0 ? integers(0, Math.min(...masks)) : INT32;
  }
  if (constantIn(b) === 0) return a;
  return a.lo >= 0 && b.lo >= 0 ? integers(0, 2 ** (32 - Math.clz32(a.hi | b.hi)) - 1) : INT32;
}

function shift(operator: string, a: Fact, count: Fact): Fact {
  const known = constantIn(count);
  const [fewest, most] = known === undefined ? [0, 31] : [known & 31, known & 31];
  if (operator === "<<") return toInt32(multiply(a, integers(2 ** fewest, 2 ** most)));
  if (operator === ">>>" && a.lo < 0) return integers(0, UINT_MAX >>> fewest);
  return integers(Math.min(a.lo >> fewest, a.lo >> most), Math.max(a.hi >> fewest, a.hi >> most));
}

export function factOfNumberOperator(operator: NumberOperator, [a, b]: Fact[]): Fact {
  switch (operator) {
    case "+":
      return add(a, b);
    case "-":
      return add(a, negate(b));
    case "*":
      return multiply(a, b);
    case "/":
      return divide(a, b);
    case "%":
      return remainder(a, b);
    case "&":
    case "|":
    case "^":
      return bitwise(operator, toInt32(a), toInt32(b));
    case "<<":
    case ">>":
    case ">>>":
      return shift(operator, toInt32(a), toInt32(b));
    case "<":
    case "<=":
    case "===":
      return factOfComparison(operator, a, b);
    case "negate":
      return negate(a);
    case "abs":
      return { ...a, lo: Math.max(a.lo, -a.hi, 0), hi: magnitude(a), mayBeNegativeZero: false };
    case "sqrt": {
      const corners = [a.lo, a.hi].map((corner) => Math.sqrt(Math.max(corner, 0)));
      return span(corners, false, a.mayBeNaN || a.lo < 0, a);
    }
    case "floor":
    case "ceil":
    case "trunc":
    case "round":
    case "sign":
    case "fround":
      return span([a.lo, a.hi].map(Math[operator]), operator !== "fround" || a.isWhole, a.mayBeNaN, a);
    case "min":
    case "max":
      return { ...join(a, b), lo: Math[operator](a.lo, b.lo), hi: Math[operator](a.hi, b.hi) };
    case "clz32":
      return integers(0, 32);
    case "imul":
      return toInt32(multiply(toInt32(a), toInt32(b)));
    case "isTruthy":
      return BOOLEAN;
    case "isInteger":
      return isBetween(a, -Number.MAX_VALUE, Number.MAX_VALUE) ? integers(1, 1) : BOOLEAN;
    case "not":
      return integers(1 - a.hi, 1 - a.lo);
    case "booleanToNumber":
      return a;
    case "sin":
    case "cos":
      // No standard keeps an approximation within 1.
      return { ...ANY_NUMBER, lo: -2, hi: 2, mayBeNaN: a.mayBeNaN || mayBeInfinite(a) };
    default:
      return ANY_NUMBER;
  }
}
