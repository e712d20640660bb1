// The five functions by their series, in BigInt fixed point. A value is [integer, exponent of two].

const BITS = 200n;
const ONE = 1n << BITS;
/** Enough of π for the largest double. */
const WIDE_BITS = 1400n;

const shift = (integer, by) => integer << BigInt(by);

function exactly(x) {
  const [bits] = new BigUint64Array(Float64Array.of(Math.abs(x)).buffer);
  const exponent = Number(bits >> 52n);
  const significand = BigInt.asUintN(52, bits) | (exponent > 0 ? 1n << 52n : 0n);
  return [x < 0 ? -significand : significand, Math.max(exponent, 1) - 1075];
}

function fixed(x, bits) {
  const [integer, exponent] = exactly(x);
  return shift(integer, exponent + Number(bits));
}

/** atanh(a / b), or atan(a / b) if `sign` is -1. */
function arcSeries(a, b, sign, bits) {
  let sum = 0n;
  for (let power = (a << bits) / b, odd = 1n; power !== 0n; odd += 2n) {
    sum += power / odd;
    power = (sign * power * a * a) / (b * b);
  }
  return sum;
}

const LOG_2 = 2n * arcSeries(1n, 3n, 1n, BITS);
const HALF_PI = 8n * arcSeries(1n, 5n, -1n, WIDE_BITS) - 2n * arcSeries(1n, 239n, -1n, WIDE_BITS);

function fixedLog(x) {
  const [integer, exponent] = exactly(x);
  const top = integer.toString(2).length - 1;
  const unit = shift(1n, top);
  return BigInt(exponent + top) * LOG_2 + 2n * arcSeries(integer - unit, integer + unit, 1n, BITS);
}

function expOfFixed(x) {
  let sum = 0n;
  for (let term = ONE, k = 1n; term !== 0n; k++) {
    sum += term;
    term = (term * (x % LOG_2)) / (k << BITS);
  }
  return [sum, Number(x / LOG_2 - BITS)];
}

function sine(x, quarterTurns) {
  const angle = (fixed(x, WIDE_BITS) + quarterTurns * HALF_PI) % (4n * HALF_PI);
  const square = ((angle >> (WIDE_BITS - BITS)) ** 2n) >> BITS;
  let sum = 0n;
  for (let term = ONE, k = 2n; term !== 0n; k += 2n) {
    sum += term;
    term = (-term * square) / ((k * (k + 1n)) << BITS);
  }
  return [sum * angle, -Number(BITS + WIDE_BITS)];
}

const ORACLES = {
  sin: (x) => sine(x, 0n),
  cos: (x) => sine(x, 1n),
  exp: (x) => expOfFixed(fixed(x, BITS)),
  log: (x) => [fixedLog(x), -Number(BITS)],
  pow(x, y) {
    const [integer, exponent] = expOfFixed((fixed(y, BITS) * fixedLog(Math.abs(x))) >> BITS);
    return [x < 0 && y % 2 !== 0 ? -integer : integer, exponent];
  },
};

/** How far a finite `result` is from the true value, in units in the last place of that value. */
export function trueError(name, result, x, y) {
  const [integer, exponent] = ORACLES[name](x, y);
  const top = (integer < 0n ? -integer : integer).toString(2).length + exponent;
  const fine = Math.max(top - 53, -1074) - 16;
  return Math.abs(Number(fixed(result, -fine) - shift(integer, exponent - fine))) / 2 ** 16;
}
