const { writeFileSync } = require("node:fs");
const { DoubleStream, IntStream, Stream } = require("madhava");
const { Files } = require("madhava/node");
const { runJob } = require("./job.cjs");
const { counters } = require("./node_modules/madhava/dist/node/counters.cjs");

test("the job runs in Jest's realm", async () => {
  const report = await runJob(counters, JSON.parse(process.env.SETUP));
  expect(report.results.pi).toBe(Math.PI);
  writeFileSync("report.json", JSON.stringify(report));
}, 100_000);

test("arrays pass between Jest's realm and Node's", () => {
  expect(IntStream.from(Buffer.alloc(100_000, 2)).sum()).toBe(200_000);
  expect(DoubleStream.of(2, 1).sorted().toArray()).toStrictEqual(Float64Array.of(1, 2));
});

test("the entry points share their classes", () => {
  expect(Files.lines("package.json")).toBeInstanceOf(Stream);
});
