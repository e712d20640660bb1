// These need a process of their own, so they run the built package.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

const run = (code) =>
  JSON.parse(
    execFileSync(
      process.execPath,
      ["--input-type=module", "-e", `import { IntStream, LongStream } from "madhava"; ${code}`],
      { encoding: "utf8" },
    ),
  );

test.each([
  ["IntStream.range(0, 2e9).filter((n) => n % 7 === 3).summaryStatistics().count", 285714286],
  ["IntStream.range(0, 2e8).mapToDouble((n) => n & one).sum()", 1e8],
  ["IntStream.iterate(1, (n) => n ^ 1).limit(1e8).parallel().sum()", 5e7],
  ["IntStream.range(0, 1e8).map((n) => -n).sorted().limit(10).sum()", -999999945],
])("%s takes under 20 MB above an idle process", (pipeline, expected) => {
  const { result, kilobytes } = run(`
    const one = 1, idle = process.resourceUsage().maxRSS, result = ${pipeline};
    console.log(JSON.stringify({ result, kilobytes: process.resourceUsage().maxRSS - idle }));`);
  expect(result).toBe(expected);
  expect(kilobytes).toBeLessThan(20_000);
});

test("a short pipeline loads no WebAssembly, and a long one does", () => {
  const counts = run(`
    let modules = 0;
    WebAssembly.Module = new Proxy(WebAssembly.Module, { construct: (Module, args) => (modules++, new Module(...args)) });
    IntStream.of(1, 2, 3).map((x) => x * 2).sum();
    const afterShort = modules;
    IntStream.range(0, 1e5).sum();
    console.log(JSON.stringify([afterShort, modules > 0]));`);
  expect(counts).toEqual([0, true]);
});
