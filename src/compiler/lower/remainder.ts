// WebAssembly has no `%` for doubles, and no vector division of integers.
import { constantIn, type Fact, isInt32 } from "../ranges/fact.js";
import type { MachineWriter, Register } from "./machine.js";
import { fromBoth, fromDouble, isAtLeast, isNotInteger, type Lowered } from "./values.js";

type Value = Lowered<number>;

export const isPowerOfTwo = (value: number): boolean =>
  value >= 2 ** -512 && value <= 2 ** 512 && 2 ** Math.round(Math.log2(value)) === value;

/** Division by multiplication (Granlund and Montgomery), for dividends up to 2^31. */
function unsignedRemainder(code: MachineWriter, dividend: Register, divisor: number): Register {
  if (isPowerOfTwo(divisor)) return code.compute("i32.and", dividend, code.i32(divisor - 1));
  const bits = 32 - Math.clz32(divisor);
  const reciprocal = Number((1n << BigInt(31 + bits)) / BigInt(divisor)) + 1;
  const high = code.compute("i32.mul_high_u", dividend, code.i32(reciprocal));
  const quotient = code.compute("i32.shr_u", high, code.i32(bits - 1));
  return code.compute("i32.sub", dividend, code.compute("i32.mul", quotient, code.i32(divisor)));
}

function integerRemainder(code: MachineWriter, { fact, low }: Value, divisor: number): Register {
  if (fact.lo >= 0) return unsignedRemainder(code, low, divisor);
  const sign = code.compute("i32.shr_s", low, code.i32(31));
  const withSign = (value: Register): Register =>
    code.compute("i32.sub", code.compute("i32.xor", value, sign), sign);
  return withSign(unsignedRemainder(code, withSign(low), divisor));
}

export function divide(code: MachineWriter, a: Value, b: Value): Register {
  const known = constantIn(b.fact);
  if (known === undefined || !isPowerOfTwo(Math.abs(known))) return code.compute("f64.div", a.rest, b.rest);
  return code.compute("f64.mul", a.rest, code.f64(1 / known));
}

/** `a - trunc(a / b) * b` is exact for a power of two, and for integers unless `a` is huge. */
function doubleRemainder(code: MachineWriter, a: Value, b: Value): Register {
  const multiple = code.compute("f64.mul", code.compute("f64.trunc", divide(code, a, b)), b.rest);
  const difference = code.compute("f64.sub", a.rest, multiple);
  const isPositive = a.fact.lo >= 0 && !a.fact.mayBeNegativeZero;
  const quick = isPositive ? difference : code.compute("f64.copysign", difference, a.rest);
  const divisor = Math.abs(constantIn(b.fact) ?? 0);
  if (divisor >= 1 && isPowerOfTwo(divisor)) return quick;
  const result = code.copy(quick);
  code.branch(code.any(isNotInteger(code, a), isAtLeast(code, a, 2 ** 52), isNotInteger(code, b)), () => {
    code.emit({ op: "rare" });
    code.emit({ op: "move", to: result, from: code.call("%", [a.rest, b.rest]) });
  });
  return result;
}

export function remainder(code: MachineWriter, a: Value, b: Value, fact: Fact<number>): Value {
  const divisor = Math.abs(constantIn(b.fact) ?? 0);
  const double = doubleRemainder(code, a, b);
  if (!isInt32(a.fact) || !isInt32(b.fact) || divisor === 0) return fromDouble(code, double, fact);
  const result = fromBoth(code, integerRemainder(code, a, divisor), double, fact);
  return isPowerOfTwo(divisor) ? { ...result, nonZero: unsignedRemainder(code, a.low, divisor) } : result;
}
