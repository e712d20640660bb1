// Screenshots of every example, wide and narrow, land in build/screenshots.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chromium } from "playwright";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { EXAMPLES } from "../../examples/playground/examples.js";
import { chromiumOptions } from "../browser/find-browser.js";

const SERVER = "examples/playground/serve.js";
const WIDE = { width: 1360, height: 860 };
const NARROW = { width: 375, height: 720 };

let server, address, browser, page, pageErrors;

beforeAll(async () => {
  const env = { ...process.env, PORT: "0" };
  server = spawn(process.execPath, [SERVER], { env, stdio: ["ignore", "pipe", "inherit"] });
  address = String(await once(server.stdout, "data")).match(/http:\S+/)[0];
  browser = await chromium.launch(chromiumOptions());
});

afterAll(async () => {
  server?.kill();
  await browser?.close();
});

beforeEach(async () => {
  page = await browser.newPage({ viewport: WIDE });
  page.setDefaultTimeout(100_000);
  pageErrors = [];
  page.on("pageerror", (error) => pageErrors.push(error.message));
  await page.goto(address);
  await stopped();
});

afterEach(async () => {
  await page.close();
  expect(pageErrors).toEqual([]);
});

const stopped = () => page.locator("#status", { hasText: /^(Done|Failed|Cancelled)/ }).waitFor();
const text = (selector) => page.locator(selector).textContent();

async function start(pipeline, loop = "") {
  await page.fill("#pipeline-code", pipeline);
  await page.fill("#loop-code", loop);
  await page.click("#run");
}

async function run(pipeline, loop) {
  await start(pipeline, loop);
  await stopped();
}

const EXPECTED = {
  "Madhava's pi": { result: /^pi: 3\.141592653589793\nerror: 0$/, plots: 1 },
  "A billion terms": {
    result: /^sum: 3\.14159265258979\d+\nerror: (0|-?[\d.]+e-16)$/,
    plots: 0,
    compiles: true,
  },
  Statistics: {
    result: /^count: 20000000\nmean: 10000000[01]\.[45]\d*\nvariance: 0\.2(499|500)/,
    plots: 1,
    compiles: true,
  },
  "Monte Carlo": { result: /^pi: 3\.141\d+\n/, plots: 1, compiles: true },
};

test.each(EXAMPLES.map(({ name }) => name))("%s shows its result, stages and times", async (name) => {
  const { result, plots, compiles } = EXPECTED[name];
  await page.getByRole("button", { name }).click();
  await stopped();
  for (const [label, size] of Object.entries({ wide: WIDE, narrow: NARROW })) {
    await page.setViewportSize(size);
    await page.screenshot({
      path: `build/screenshots/${name.replace(/\W+/g, "-")}-${label}.png`,
      fullPage: true,
    });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBeLessThanOrEqual(size.width);
  }
  expect(await page.locator(".error").allTextContents()).toEqual(["", ""]);
  expect(await text("#pipeline .result")).toMatch(result);
  expect(await text("#pipeline .time")).toMatch(/^[\d.]+ ms$/);
  expect(await text("#loop .time")).toMatch(/^[\d.]+ ms$/);
  expect(await page.locator("#plot canvas").count()).toBe(plots);
  const [op, engine] = await page.locator("#explanations td").allTextContents();
  expect(op).toMatch(/^map/);
  if (compiles) expect(engine).toBe("compiled");
});

test("the progress bar moves, and cancel stops the work", async () => {
  await start("return run(LongStream.range(0, 1e13).filter((n) => n % 7n === 3n)).count();");
  await page.waitForFunction(() => {
    const { position } = document.querySelector("#progress");
    return position > 0 && position < 1;
  });
  await page.click("#cancel");
  expect(await text("#status")).toBe("Cancelled.");
  await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);
});

test("the page answers during an endless loop, and runs again after it", async () => {
  await start("return 1;", "for (;;);");
  await page.getByText("Running the plain loop").waitFor();
  await page.click("#cancel");
  await run("return IntStream.rangeClosed(1, 4).sum();");
  expect(await text("#pipeline .result")).toBe("10");
});

test.each([
  ["IntStream.of(1).map((x) =>", /^SyntaxError/],
  ["return run(DoubleStream.of(19.99).mapToInt((x) => x)).sum();", /^RangeError: mapToInt: 19\.99/],
  ["return run(Stream.of(1)).count();", /^TypeError: run: pass an IntStream/],
  ["plot(() => ({ x: [1, 2], y: [1] }));", /x has 2 values, but y has 1/],
  ["plot(() => ({ x: [2, 1], y: [1, 1] }));", /x must be finite and rising/],
  ["plot(() => ({ x: IntStream.iterate(0, (n) => n + 1), y: [] }));", /x has more than 10000 values/],
  ["await new Promise(() => setTimeout(() => { throw new Error('late'); }));", /late/],
  ["throw null;", /^null$/],
])("the error of %s appears in place, and the next run clears it", async (code, message) => {
  await run(code);
  expect(await text("#status")).toBe("Failed.");
  expect(await text("#pipeline .error")).toMatch(message);
  await run("return 2n ** 64n;");
  expect(await text("#pipeline .error")).toBe("");
  expect(await text("#pipeline .result")).toBe("18446744073709551616n");
});

test("markup in a result, an error or a title stays text", async () => {
  const markup = "<em>text</em>";
  await run(
    `plot(() => ({ title: "${markup}", x: [1, 2], y: [1, 2] })); return "${markup}";`,
    `throw "${markup}";`,
  );
  for (const selector of ["#pipeline .result", "#loop .error", ".u-title"])
    expect(await text(selector)).toBe(markup);
  expect(await page.locator("em").count()).toBe(0);
});

test("a huge or endless result is cut short", async () => {
  await run("return IntStream.iterate(0, (n) => n + 1);", "return 'x'.repeat(1e8);");
  expect(await text("#pipeline .result")).toMatch(/^\[0, 1, .*, 99, …\]$/);
  expect(await text("#loop .result")).toHaveLength(5001);
});

test("an edit outlives a look at another example", async () => {
  await page.fill("#pipeline-code", "return 'mine';");
  await page.getByRole("button", { name: "A billion terms" }).click();
  await page.getByRole("button", { name: "Madhava's pi" }).click();
  await stopped();
  expect(await text("#pipeline .result")).toBe("mine");
});

test("the server gives out only the page's files, and names a port that it cannot use", async () => {
  expect((await fetch(`${address}serve.js`)).status).toBe(404);
  for (const PORT of [new URL(address).port, "eighty"]) {
    const second = spawnSync(process.execPath, [SERVER], { env: { ...process.env, PORT }, encoding: "utf8" });
    expect(second.status).toBe(1);
    expect(second.stderr).toContain(PORT);
  }
});
