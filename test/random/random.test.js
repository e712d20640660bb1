// test/java holds Java's own draws. These tests tie the kernels to the scalar generator.
import fc from "fast-check";
import { configure, Random } from "madhava";
import { afterEach, expect, test } from "vitest";
import { strictLog } from "../../src/random/strict-log.js";
import { counters } from "../../src/util/counters.js";
import { everyEngine } from "../support/engines.js";

afterEach(() => configure({ engine: "auto" }));

const boundsOf = (values) =>
  fc
    .tuple(values, values)
    .filter(([a, b]) => a < b)
    .chain((bounds) => fc.constantFrom(bounds, bounds, []));
const longs = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });

test.each([
  ["ints", "nextInt", fc.integer()],
  ["longs", "nextLong", longs],
  ["doubles", "nextDouble", fc.double({ min: -1e300, max: 1e300, noNaN: true })],
])("the kernel for %s draws what %s does, and leaves the same state", (stream, next, values) => {
  configure({ engine: "block" });
  const sizes = fc.constantFrom(1, 7, 2047, 2048, 2049);
  const property = fc.property(longs, sizes, boundsOf(values), (seed, size, bounds) => {
    const [filled, single] = [new Random(seed), new Random(seed)];
    const before = counters.randomKernel;
    const drawn = filled[stream](size, ...bounds).toArray();
    expect(counters.randomKernel - before).toBe(size);
    expect(drawn.findIndex((value) => !Object.is(value, single[next](...bounds)))).toBe(-1);
    expect(filled.nextLong()).toBe(single.nextLong());
  });
  fc.assert(property, { seed: 47, numRuns: 100 });
});

everyEngine("an error in a callback leaves the generator just after that element", () => {
  const random = new Random(47);
  const stream = random.ints(5000).map((x) => (x === 1717241110 ? Number.NaN : x));
  expect(() => stream.sum()).toThrow(RangeError);
  expect(random.nextInt()).toBe(-2014573909);
});

everyEngine("two streams of one generator take turns in zip", () => {
  const [zipped, single] = [new Random(47), new Random(47)];
  const differences = zipped.doubles(3000).zip(zipped.doubles(3000), (a, b) => a - b);
  expect(differences.toArray()).toEqual(
    Float64Array.from({ length: 3000 }, () => single.nextDouble() - single.nextDouble()),
  );
});

everyEngine("parallel() changes no draw", () => {
  expect(new Random(47).ints(100_000).parallel().sum()).toBe(new Random(47).ints(100_000).sum());
});

test("generators without a seed differ", () => {
  expect(new Random().nextLong()).not.toBe(new Random().nextLong());
});

test("strictLog gives StrictMath.log beside powers of two, where draws seldom land", () => {
  const inputs = [1, 0.5, 0.9999999, 0.99999999999, 0.25000001, 0.12499999, 0.7072, 0.6913];
  expect(inputs.map(strictLog)).toEqual([
    0.0,
    -Math.LN2,
    -1.0000000494736474e-7,
    -1.000000082745371e-11,
    -1.3862943211198915,
    -2.0794416216798393,
    -0.3464417676587033,
    -0.3691813960309177,
  ]);
});

test("the manual's equivalents of nextFloat and nextBytes give Java's values", () => {
  expect((new Random(47).nextInt() >>> 8) / 2 ** 24).toBe(0.7271157503128052);
  expect([...new Int8Array(new Random(47).ints(2).toArray().buffer)]).toEqual([
    -107, 66, 36, -70, 22, 5, 91, 102,
  ]);
});

test("bad arguments are named", () => {
  const random = new Random(1);
  expect(() => new Random(0.5)).toThrow("Random: 0.5 is not a safe integer");
  expect(() => random.nextInt(0)).toThrow("nextInt: bound must be above 0");
  expect(() => random.nextInt(undefined)).toThrow(TypeError);
  expect(() => random.ints(0, 2 ** 31)).toThrow("ints: 2147483648 is not a 32-bit integer");
  expect(() => random.doubles(1.5)).toThrow("doubles: size must be a whole number");
  expect(() => random.longs(1, 2, 3, 4)).toThrow("longs: too many arguments");
  expect(() => random.nextGaussian(10, 2)).toThrow("write mean + deviation * nextGaussian()");
});
