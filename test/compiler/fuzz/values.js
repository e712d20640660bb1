const around = (value, one) => [value - one, value, value + one, -value - one, -value, one - value];

export const INTS = [
  0,
  1,
  2,
  3,
  7,
  -1,
  -2,
  -4,
  31,
  32,
  255,
  46341,
  2 ** 26,
  94906266,
  2 ** 30,
  2 ** 31 - 1,
  -(2 ** 31),
  1 - 2 ** 31,
];
export const DOUBLES = [
  ...INTS,
  ...[-0, NaN, Infinity, -Infinity, 0.5, -0.5, 1.5, 2.5, -2.5, 0.1, 0.49999999999999994, 5e-324, -5e-324],
  ...[
    1e-300,
    1e300,
    Number.MAX_VALUE,
    2 ** 31 - 0.5,
    2 ** 32 - 1,
    2 ** 52 - 0.5,
    2 ** 63,
    -(2 ** 63),
    2 ** 64,
    2 ** 84,
  ],
  ...[31, 32, 51, 52, 53].flatMap((bits) => around(2 ** bits, 1)),
];
export const LONGS = [
  0n,
  1n,
  2n,
  3n,
  7n,
  -1n,
  -2n,
  63n,
  64n,
  3037000500n,
  2n ** 63n - 1n,
  -(2n ** 63n),
].concat([31n, 32n, 51n, 53n, 62n].flatMap((bits) => around(2n ** bits, 1n)));
export const BIGINTS = [
  ...LONGS,
  2n ** 63n,
  2n ** 64n - 1n,
  2n ** 64n,
  0x9e3779b97f4a7c15n,
  -(2n ** 63n) - 1n,
  2n ** 100n,
];

export const EDGES = { int: INTS, double: DOUBLES, long: LONGS };
export const ARRAYS = { int: Int32Array, double: Float64Array, long: BigInt64Array };

export function ordinary(chance, kind, bits) {
  const whole = Math.floor((chance.next() - 0.3) * 2 ** Math.min(bits, kind === "int" ? 31 : 52));
  if (kind === "long") return BigInt(whole) << BigInt(Math.max(0, bits - 52));
  return kind === "double" && bits % 2 === 0 ? whole + chance.next() : whole;
}

/** Edge values throughout, or ordinary ones with a few edge values deep inside. */
export function data(chance, kind, length) {
  const edgeRate = chance.pick([0, 2 / (length + 1), 0.1, 1]);
  const bits = chance.pick([3, 4, 7, 16, 27, 31, 44, 63]);
  return ARRAYS[kind].from({ length }, () =>
    chance.is(edgeRate) ? chance.pick(EDGES[kind]) : ordinary(chance, kind, bits),
  );
}

export function literal(value) {
  if (typeof value === "bigint") return `(${value}n)`;
  return Object.is(value, -0) ? "(-0)" : `(${value})`;
}
