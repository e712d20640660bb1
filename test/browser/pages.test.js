import { build } from "esbuild";
import { beforeAll, describe, expect, test } from "vitest";
import {
  expectCompiled,
  expectFullSpeed,
  expectNotCompiled,
  expectRightResults,
  expectWorkers,
} from "../hosts/expectations.js";
import { ISOLATION, policy } from "./headers.js";
import { inChromium, inFirefox, visit } from "./visit.js";

const ENTRY = `
import { counters } from "./dist/esm/util/counters.js";
import { reportToServer } from "./test/hosts/page.js";
reportToServer(counters);`;
const STRICT = "default-src 'self'";
const WITH_WEBASSEMBLY = `${STRICT}; script-src 'self' 'wasm-unsafe-eval'`;
const WITH_WORKERS = `${WITH_WEBASSEMBLY}; worker-src blob:`;
const NO_WORKERS = { sync: false, async: false };

let script;

beforeAll(async () => {
  const stdin = { contents: ENTRY, resolveDir: process.cwd() };
  script = (await build({ stdin, bundle: true, format: "esm", write: false })).outputFiles[0].text;
});

async function load(browser, headers, setup) {
  const report = await visit(browser, script, headers, setup);
  expectRightResults(report);
  return report;
}

describe.each([
  ["Chromium", inChromium],
  ["Firefox", inFirefox],
])("%s", (_, browser) => {
  test("an isolated page uses every feature", async () => {
    const report = await load(browser, ISOLATION);
    expect(report.isIsolated).toBe(true);
    expectFullSpeed(report);
  });

  test("without isolation, only async() uses workers", async () => {
    const report = await load(browser, {});
    expect(report.isIsolated).toBe(false);
    expectCompiled(report);
    expectWorkers(report, { sync: false, async: true });
    expect(report.sync.reason).toMatch(/isolat/);
  });

  test("a strict CSP is tried once for each feature", async () => {
    const report = await load(browser, policy(STRICT), { sharesAsync: false });
    expectNotCompiled(report, /wasm-unsafe-eval/);
    expectWorkers(report, NO_WORKERS);
    expect(report.violations.toSorted()).toEqual(["eval", "wasm-eval"]);
  });
});

test("configure keeps a strict CSP from reporting anything", async () => {
  const options = { eval: false, webAssembly: false, workers: false };
  const report = await load(inChromium, policy(STRICT), { options, sharesAsync: false });
  expect(report.violations).toEqual([]);
});

test("a CSP that forbids blob workers is tried once, and named", async () => {
  const setup = { options: { eval: false }, sharesAsync: false };
  const report = await load(inChromium, { ...ISOLATION, ...policy(WITH_WEBASSEMBLY) }, setup);
  expectCompiled(report);
  expectWorkers(report, NO_WORKERS);
  expect(report.async.reason).toMatch(/worker-src/);
  expect(report.violations).toEqual(["blob"]);
});

test("the CSP that the manual recommends allows the compiler and the workers", async () => {
  const report = await load(
    inChromium,
    { ...ISOLATION, ...policy(WITH_WORKERS) },
    { options: { eval: false } },
  );
  expectCompiled(report);
  expectWorkers(report, { sync: true, async: true });
  expect(report.violations).toEqual([]);
});

test("a page that requires Trusted Types gets the same results", async () => {
  const headers = { ...ISOLATION, ...policy(`${WITH_WORKERS}; require-trusted-types-for 'script'`) };
  expectCompiled(await load(inChromium, headers, { sharesAsync: false }));
});
