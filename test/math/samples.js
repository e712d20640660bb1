let state = 20240607;
function word() {
  state ^= state << 13;
  state ^= state >>> 17;
  state ^= state << 5;
  return state >>> 0;
}

const unit = () => (word() * 2 ** 21 + (word() >>> 11)) / 2 ** 53;
const between = (low, high) => (low + high) / 2 + (high - low) * (unit() - 0.5) * (1 + unit() * 2 ** -30);
const whole = (low, high) => Math.round(between(low, high));
const scaled = (low, high) => (1 + unit()) * 2 ** whole(low, high);
const signed = (x) => (word() & 1 ? x : -x);
const withProduct = (x, low, high) => [x, between(low, high) / Math.log(x)];

const ANGLES = {
  "one turn": () => [between(-7, 7)],
  "around the end of the unreduced range": () => [between(0.75, 1.1)],
  "every exponent": () => [signed(scaled(-1074, 1022))],
  "both sides of the large reduction": () => [signed(scaled(15, 24))],
  "near multiples of π/2": () => [Math.round(scaled(0, 24)) * (Math.PI / 2)],
  "a little off those multiples": () => [whole(1, 1e6) * (Math.PI / 2) + signed(scaled(-35, -1))],
};

/** For each function, ways of drawing its arguments, by name. */
export const SAMPLERS = {
  sin: ANGLES,
  cos: ANGLES,
  exp: {
    "whole range": () => [between(-750, 712)],
    small: () => [signed(scaled(-70, 1))],
    "subnormal results": () => [between(-746, -705)],
  },
  log: {
    "every exponent": () => [scaled(-1074, 1022)],
    "near 1": () => [1 + signed(scaled(-53, -3))],
    "whole table": () => [between(0.5, 2)],
  },
  pow: {
    moderate: () => [between(0.01, 100), between(-20, 20)],
    "every exponent": () => withProduct(scaled(-1070, 1022), -750, 712),
    "large powers": () => withProduct(between(0.6, 1.5), -750, 712),
    "base near 1": () => withProduct(1 + signed(scaled(-52, -6)), -750, 712),
    "negative base": () => [-between(0.1, 10), whole(-400, 400)],
  },
};

/** The columns of `count` draws. */
export function draw(sampler, count) {
  const rows = Array.from({ length: count }, sampler);
  return [0, 1].map((column) => Float64Array.from(rows, (row) => row[column]));
}

/** The greatest number of doubles between corresponding elements, and where. NaN matches only NaN. */
export function worstDistance(a, b) {
  const [aBits, bBits] = [a, b].map((values) => new BigInt64Array(values.buffer));
  let worst = { ulps: 0, index: 0 };
  for (let index = 0; index < a.length; index++) {
    if (Object.is(a[index], b[index])) continue;
    const ulps = Math.abs(Number(aBits[index] - bBits[index]));
    if (ulps > worst.ulps) worst = { ulps, index };
  }
  return worst;
}
