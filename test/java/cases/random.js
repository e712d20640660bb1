import { cases } from "./kinds.js";

/** Widths that are a power of two, small, often rejected, and too large for the type. */
const RANGES = {
  Int: [
    "0, 16",
    "5, 6",
    "5, 20",
    "-7, 1073741825",
    "-2147483648, 0",
    "-2000000000, 2000000000",
    "-2147483648, 2147483647",
  ],
  Long: [
    "0n, 1024n",
    "-5n, 20n",
    "0n, 4611686018427387905n",
    "-9223372036854775808n, 0n",
    "-5000000000000000000n, 5000000000000000000n",
  ],
  // In the narrow ones, many draws round up to the bound.
  Double: [
    "-2.5, 7.25",
    "1.0, 1.0000000000000004",
    "-1.0000000000000004, -1.0",
    "-1e-323, 0.0",
    "-8e307, 8e307",
  ],
};

/** Folds every bit of a long stream into one number. */
const DIGESTS = {
  Int: "asLongStream().reduce(0n, (a, b) => a * 31n + b)",
  Long: "reduce(0n, (a, b) => a * 31n + b)",
  Double: "mapToLong(x => bits(x)).reduce(0n, (a, b) => a * 31n + b)",
};

/** The results, and one more draw, which shows how many draws they took. */
const drawn = (results) => `{ const r = new Random(47); return list(${results}, r.nextInt()); }`;

const byKind = Object.entries(RANGES).flatMap(([kind, ranges]) => {
  const stream = `r.${kind.toLowerCase()}s`;
  const many = (draw) => `${kind}Stream.generate(() => r.next${kind}(${draw})).limit(500).${DIGESTS[kind]}`;
  const bounds = {
    Int: ["1", "16", "1000", "1073741825"],
    Long: ["16n", "4611686018427387905n"],
    Double: ["2.5"],
  }[kind];
  return [
    `${stream}().limit(3).toArray()`,
    `${stream}(0).toArray()`,
    `${stream}(5000).${DIGESTS[kind]}`,
    `${stream}(${ranges[0]}).skip(2).limit(3).toArray()`,
    `${stream}(5000).filter(x => x > 0).findFirst()`,
    `${stream}(5000).filter(x => x > 0).limit(2100).max()`,
    `${stream}(3000).peek(x => r.nextBoolean()).max()`,
    `take(${stream}(5000).iterator(), 2)`,
    `${stream}(-1)`,
    `${stream}(3, 3)`,
    `r.next${kind}(0)`,
    `r.next${kind}(2, 1)`,
    ...ranges.map((range) => `${stream}(5000, ${range}).${DIGESTS[kind]}`),
    ...["", ...bounds, ...ranges].map(many),
  ].map(drawn);
});

const others = `
  new Random(47).ints(5, 20).distinct().limit(7).sorted().toArray()
  new Random(47).ints(0, 1000).limit(100).summaryStatistics()
  LongStream.of(0n, -1n, 9223372036854775807n, -9223372036854775808n, 281474976710703n).map(seed => new Random(seed).nextLong()).toArray()
  ${drawn("r.ints().limit(3).toArray(), r.doubles().limit(1).toArray()")}
  ${drawn("Stream.generate(() => r.nextBoolean()).limit(12).toList()")}
  ${drawn("r.nextGaussian(), r.nextDouble(), r.nextGaussian(), r.nextGaussian()")}
  ${drawn(`DoubleStream.generate(() => r.nextGaussian()).limit(200000).${DIGESTS.Double}`)}
  { const r = new Random(1); r.nextGaussian(); r.setSeed(47); return r.nextGaussian(); }
  new Random(1).doubles(-1e308, 1e308)
  new Random(1).nextDouble(0, NaN)
  new Random(1).nextDouble(Infinity)`;

export const randomCases = [...byKind, ...cases(others)];
