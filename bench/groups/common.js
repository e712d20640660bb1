// Work that rows of several groups do.

export const add = (a, b) => a + b;

/** The correctly rounded sum of the first terms of a series, by Shewchuk's method. */
export async function exactSum(count, termAt) {
  const { Adder } = await import("d3-array");
  const adder = new Adder();
  for (let i = 0; i < count; i++) adder.add(termAt(i));
  return adder.valueOf();
}

export const evenSquares = (ints, { IntStream }) =>
  IntStream.from(ints)
    .filter((x) => x % 2 === 0)
    .map((x) => x * x)
    .sum();

export function evenSquaresLoop(ints) {
  let sum = 0;
  for (let i = 0; i < ints.length; i++) {
    const x = ints[i];
    if (x % 2 === 0) sum += x * x;
  }
  return sum;
}

/** Past 2^53 the loop rounds, so this adds its sums of short pieces as bigints. */
export function exactEvenSquares(ints) {
  let sum = 0n;
  for (let i = 0; i < ints.length; i += 1e6) sum += BigInt(evenSquaresLoop(ints.subarray(i, i + 1e6)));
  return Number(sum);
}

export const leibnizTerm = (k) => (k % 2 === 0 ? 4 : -4) / (2 * k + 1);

/** The sum of an even number of terms, a million or more, to the last bit or two. */
export const leibnizLimit = (count) => Math.PI - 1 / count;

export function leibnizKahanLoop(count) {
  let sum = 0;
  let lost = 0;
  for (let k = 0; k < count; k++) {
    const term = (k % 2 === 0 ? 4 : -4) / (2 * k + 1) - lost;
    const next = sum + term;
    lost = next - sum - term;
    sum = next;
  }
  return sum;
}

const threeStages = (ints, { IntStream }) =>
  IntStream.from(ints)
    .filter((x) => x % 3 !== 0)
    .map((x) => x * 5 + 1)
    .mapToDouble((x) => x / 4);

export const threeStagesByArray = (ints) =>
  ints.filter((x) => x % 3 !== 0).reduce((sum, x) => sum + (x * 5 + 1) / 4, 0);

export const compiledThreeStages = {
  before: ({ configure }) => configure({ engine: "compiled" }),
  run: (ints, madhava) => threeStages(ints, madhava).sum(),
  after(madhava, ints) {
    const { stages } = threeStages(ints, madhava).explain();
    if (stages.some(({ engine }) => engine !== "compiled")) throw new Error("a stage was not compiled");
  },
};
