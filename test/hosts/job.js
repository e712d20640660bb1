// What every host, bundler and consumer project runs. It uses nothing but the package.
import { bind, Collectors, configure, DoubleStream, IntStream, LongStream, Random, Stream } from "madhava";

const WORKER_START_MS = 20_000;

const collatzSteps = (start) => {
  let steps = 0;
  for (let n = start; n !== 1; steps++) {
    if (n % 2 === 0) n = n / 2;
    else n = 3 * n + 1;
  }
  return steps;
};

/** Written as people write, so that a minifier has something to rearrange. */
function pipelines(size) {
  const weights = Float64Array.of(0.5, 0.25, 2, 4);
  return {
    branches: IntStream.range(0, size).filter((n) => {
      if (n % 7 === 3) {
        if (n > 100) return true;
      }
      return false;
    }),
    cancelling: IntStream.range(0, size).mapToDouble((k) => (k % 2 === 0 ? 1 : k % 4 === 1 ? 1e100 : -1e100)),
    loop: IntStream.range(1, size / 10).map(collatzSteps),
    longs: LongStream.range(0, size).map((n) => n * n),
    bound: IntStream.range(0, size).mapToDouble(bind({ weights }, (i, { weights }) => weights[i & 3] * i)),
  };
}

const mapValues = (object, mapper) =>
  Object.fromEntries(Object.entries(object).map(([name, value]) => [name, mapper(value)]));

function results() {
  let calls = 0;
  const terms = IntStream.rangeClosed(0, 100).mapToDouble((k) => (-3) ** -k / (2 * k + 1));
  const shuffled = IntStream.range(0, 100_000).map((n) => (n * 7919) % 50_000);
  const tally = Stream.split("to be or not to be", " ").collect(
    Collectors.groupingBy((word) => word, Collectors.counting()),
  );
  return {
    ...mapValues(pipelines(1e6), (stream) => String(stream.sum())),
    pi: Math.sqrt(12) * terms.sum(),
    impure: IntStream.range(0, 1e6)
      .map(() => ++calls)
      .sum(),
    sorted: [...shuffled.distinct().sorted().skip(49_998).toArray()],
    median: DoubleStream.from(new Float64Array(100_001).map((_, i) => (i * 7919) % 100_001))
      .median()
      .getAsDouble(),
    random: new Random(47).ints(0, 1000).limit(100).sum(),
    tally: tally.get("be"),
  };
}

/** Repeats the work until a worker has shared in it, since the calling thread does not wait for one to start. */
async function shareOut(counters, finish) {
  const before = counters.otherThreads;
  const deadline = Date.now() + WORKER_START_MS;
  const sums = new Set();
  for (;;) {
    const stream = IntStream.range(1, 100_000).parallel().map(collatzSteps);
    const { threads, stages } = stream.explain();
    sums.add(await finish.run(stream));
    const usedWorkers = counters.otherThreads > before;
    if (usedWorkers || !finish.isShared(threads) || Date.now() > deadline) {
      return { sums: [...sums], usedWorkers, threads, reason: stages.at(-1).reason };
    }
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
}

/** A report in plain JSON. `counters` are those of the copy of the package that this file imports. */
export async function runJob(counters, { options = {}, sharesAsync = true } = {}) {
  configure({ threads: 2, ...options });
  const report = { results: results(), counters: { ...counters } };
  report.stages = mapValues(pipelines(1e9), (stream) => stream.explain().stages.at(-1));
  report.impureStage = IntStream.range(0, 1e9).peek(console.log).explain().stages.at(-1);
  // A named engine shares out work of any size.
  configure({ engine: "compiled" });
  report.sync = await shareOut(counters, {
    run: (stream) => stream.sum(),
    isShared: (threads) => threads > 1,
  });
  report.async = await shareOut(counters, {
    run: (stream) => stream.async().sum(),
    isShared: () => sharesAsync,
  });
  return JSON.parse(JSON.stringify(report));
}
