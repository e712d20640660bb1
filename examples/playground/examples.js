/** Each `pipeline` and `loop` is the body of an async function. */
export const EXAMPLES = [
  {
    name: "Madhava's pi",
    about:
      "Madhava of Sangamagrama found this series in about 1400. Summed exactly, its terms give Math.PI to the last bit; the plain loop rounds at every step.",
    pipeline: `const terms = (n) => IntStream.range(0, n)
  .mapToDouble((k) => (-3) ** -k / (2 * k + 1));
const error = (n) => Math.sqrt(12) * terms(n).sum() - Math.PI;

plot(() => ({
  title: "Distance from pi",
  xLabel: "terms",
  logY: true,
  x: IntStream.rangeClosed(1, 30),
  y: IntStream.rangeClosed(1, 30).mapToDouble(error).map(Math.abs),
}));

const pi = Math.sqrt(12) * (await run(terms(101)).sum());
return { pi, error: pi - Math.PI };`,
    loop: `let sum = 0;
for (let k = 0; k < 101; k++) sum += (-3) ** -k / (2 * k + 1);
const pi = Math.sqrt(12) * sum;
return { pi, error: pi - Math.PI };`,
  },
  {
    name: "A billion terms",
    about:
      "The Madhava-Leibniz series falls short of pi by 1/n after n terms. Whatever is left after adding that back is rounding error.",
    pipeline: `const n = 1e9;
const terms = IntStream.range(0, n)
  .parallel()
  .mapToDouble((k) => (k % 2 === 0 ? 4 : -4) / (2 * k + 1));

const sum = await run(terms).sum();
return { sum, error: sum + 1 / n - Math.PI };`,
    loop: `const n = 1e9;
let sum = 0;
for (let k = 0; k < n; k++) {
  sum += (k % 2 === 0 ? 4 : -4) / (2 * k + 1);
}
return { sum, error: sum + 1 / n - Math.PI };`,
  },
  {
    name: "Statistics",
    about:
      "Twenty million readings near 10^8, each the sum of three evenly spread parts. Their variance is 1/4, which the textbook formula loses to cancellation.",
    pipeline: `const readings = () => IntStream.range(0, 2e7)
  .parallel()
  .mapToDouble((i) => {
    const a = i * Math.SQRT2, b = i * Math.E, c = i * Math.PI;
    const whole = Math.floor(a) + Math.floor(b) + Math.floor(c);
    return 1e8 + (a + b + c - whole);
  });

plot(() => {
  const bins = { min: 1e8, max: 1e8 + 3, bins: 30 };
  const { counts } = readings().histogram(bins);
  const x = DoubleStream.linspace(0.05, 2.95, 30);
  return { title: "Readings", xLabel: "above 10^8", bars: true, x, y: counts };
});

const { count, mean, variance } = await run(readings()).statistics();
return { count, mean, variance };`,
    loop: `const count = 2e7;
let sum = 0, squares = 0;
for (let i = 0; i < count; i++) {
  const a = i * Math.SQRT2, b = i * Math.E, c = i * Math.PI;
  const whole = Math.floor(a) + Math.floor(b) + Math.floor(c);
  const x = 1e8 + (a + b + c - whole);
  sum += x;
  squares += x * x;
}
const variance = (squares - (sum * sum) / count) / (count - 1);
return { count, mean: sum / count, variance };`,
  },
  {
    name: "Monte Carlo",
    about:
      "The mean height of a quarter circle at random points estimates pi. The pipeline draws Java's numbers for seed 47; the loop draws from Math.random, so its estimate varies.",
    pipeline: `const heights = (n) => new Random(47)
  .doubles(n)
  .map((x) => 4 * Math.sqrt(1 - x * x));
const estimate = (n) => heights(n).average().getAsDouble();

plot(() => {
  const x = IntStream.iterate(16, (n) => 2 * n).limit(20).toArray();
  const y = IntStream.from(x).mapToDouble(estimate);
  return { title: "Estimate of pi", xLabel: "points", logX: true, x, y };
});

const pi = (await run(heights(5e7)).average()).getAsDouble();
return { pi, error: pi - Math.PI };`,
    loop: `const n = 5e7;
let sum = 0;
for (let i = 0; i < n; i++) {
  const x = Math.random();
  sum += 4 * Math.sqrt(1 - x * x);
}
return { pi: sum / n, error: sum / n - Math.PI };`,
  },
];
