// What a queue costs: one sum by parallel(), and by a madhava-worker on the same cores.
// `node bench/bullmq.js [seconds] [rounds]` needs a built package and redis-server on the PATH.
import { availableParallelism, cpus } from "node:os";
import { LongStream } from "madhava";
import { bullmqExecutor } from "madhava/bullmq";
import { startRedis, startWorker } from "../test/redis/support.js";

const TARGET = 0.15;
const TRIAL_TERMS = 2e9;

const [seconds = 12, rounds = 3] = process.argv.slice(2).map(Number);
if (!(seconds > 0 && Number.isInteger(rounds) && rounds > 0)) {
  throw new RangeError("usage: node bench/bullmq.js [seconds] [rounds]");
}

const series = (terms) =>
  LongStream.range(0, terms).mapToDouble((k) => (k % 2n === 0n ? 4 : -4) / (2 * Number(k) + 1));

async function timed(work) {
  const began = performance.now();
  const sum = await work();
  return { sum, seconds: (performance.now() - began) / 1000 };
}

const local = (terms) => timed(() => series(terms).parallel().sum());

const redis = await startRedis();
const executor = bullmqExecutor({ connection: redis.url });
let worker;
try {
  worker = await startWorker(redis.url);
  await local(TRIAL_TERMS);
  const terms = Math.round((TRIAL_TERMS * seconds) / (await local(TRIAL_TERMS)).seconds);
  console.log(
    `Leibniz series, ${terms} terms; ${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`,
  );

  const overheads = [];
  const percent = (fraction) => `${(100 * fraction).toFixed(1)}%`;
  for (let round = 0; round < rounds; round++) {
    const here = await local(terms);
    const queued = await timed(() => series(terms).async({ executor }).sum());
    if (!Object.is(queued.sum, here.sum)) throw new Error(`the sums differ: ${here.sum} and ${queued.sum}`);
    overheads.push(queued.seconds / here.seconds - 1);
    console.log(
      `parallel() ${here.seconds.toFixed(2)} s, BullMQ ${queued.seconds.toFixed(2)} s: ${percent(overheads[round])}`,
    );
  }
  const median = overheads.sort((a, b) => a - b)[rounds >> 1];
  console.log(
    `median overhead ${percent(median)}; the target of ${percent(TARGET)} is ${median <= TARGET ? "met" : "missed"}`,
  );
} finally {
  await executor.close();
  await worker?.stop();
  await redis.stop();
}
