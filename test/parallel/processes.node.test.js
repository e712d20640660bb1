// These run the built package in processes of their own.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { collatzSteps, collatzTotal } from "./support.js";

const SIZE = 500_000;
const TOTAL = collatzTotal(SIZE);
/** Less than the time after which the pool ends idle threads, which would let any process exit. */
const EXIT_MS = 25_000;

const PRELUDE = `
  const { IntStream, LongStream, configure } = await import("madhava");
  const { counters } = await import("./dist/node/counters.mjs");
  configure({ threads: 2 });
  const collatz = () => IntStream.range(1, ${SIZE}).map(${collatzSteps}).parallel();
  const report = (result) => console.log(JSON.stringify({ result, isShared: counters.otherThreads > 0, reason: String(collatz().explain()) }));
  const untilShared = (sum) => { for (let i = 0; i < 50 && counters.otherThreads === 0; i++) sum(); return sum(); };
`;

async function runModule(source, flags = []) {
  const args = [...flags, "--input-type=module", "-e", source];
  return JSON.parse((await promisify(execFile)(process.execPath, args, { timeout: EXIT_MS })).stdout);
}

test("a script that ends after parallel() exits", async () => {
  const report = await runModule(`${PRELUDE} report(untilShared(() => collatz().sum()));`);
  expect(report).toMatchObject({ result: TOTAL, isShared: true });
});

test("a script that ends with async() pending gets its result first", async () => {
  const report = await runModule(
    `${PRELUDE} configure({ engine: "compiled" }); collatz().async().sum().then(report);`,
  );
  expect(report).toMatchObject({ result: TOTAL, isShared: true });
});

test("a script exits after an abort", async () => {
  const sum =
    "LongStream.range(0, 2 ** 52).map((n) => n ^ 5n).parallel().async({ signal: AbortSignal.timeout(500) }).sum()";
  expect((await runModule(`${PRELUDE} ${sum}.catch((error) => report(error.name));`)).result).toBe(
    "TimeoutError",
  );
});

test("both kinds of terminal work inside a worker", async () => {
  const inner = `(async () => {
    ${PRELUDE}
    const sum = untilShared(() => collatz().sum());
    report([sum, await collatz().async().sum()]);
  })()`;
  const report = await runModule(`
    import { Worker } from "node:worker_threads";
    new Worker(${JSON.stringify(inner)}, { eval: true, execArgv: [] });`);
  expect(report).toMatchObject({ result: [TOTAL, TOTAL], isShared: true });
});

test("a host that forbids workers costs time only, and explain() says why", async () => {
  const permission = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  const source = `${PRELUDE} configure({ engine: "compiled" }); report([await collatz().async().sum(), collatz().sum()]);`;
  const report = await runModule(source, [permission, "--allow-fs-read=*"]);
  expect(report).toMatchObject({ result: [TOTAL, TOTAL], isShared: false });
  expect(report.reason).toContain("this host refuses workers");
});

test("an ES module on a Node without getBuiltinModule stays on its thread, and explain() says why", async () => {
  const report = await runModule(`delete process.getBuiltinModule; ${PRELUDE} report(collatz().sum());`);
  expect(report).toMatchObject({ result: TOTAL, isShared: false });
  expect(report.reason).toContain("Node 20.16");
});
