// Runs the suite in Chromium: once for each set of HEADERS. `--project csp` picks one.
// A file that needs Node is named *.node.test.js, or lies in one of NODE_FOLDERS.
import { relative } from "node:path";
import { fileURLToPath } from "node:url";
import { playwright } from "@vitest/browser-playwright";
import { defineConfig } from "vitest/config";
import { chromiumOptions } from "./test/browser/find-browser.js";
import { ISOLATION, policy } from "./test/browser/headers.js";
import { alias, SEPARATE_FOLDERS } from "./vitest.config.js";

const NODE_FOLDERS = ["node", "types", "docs", "hosts", "bench", "bullmq"].map((name) => `test/${name}/`);
/** The tests in these call WebAssembly or start workers themselves, which the CSP forbids. */
const FAST_PATH_FOLDERS = ["math", "order", "stats", "parallel"].map((name) => `test/${name}/`);
const HEADERS = {
  plain: {},
  isolated: ISOLATION,
  // No eval, no WebAssembly and no blob workers. The test runner's own pages have inline scripts.
  csp: policy("script-src 'self' 'unsafe-inline'"),
};

const standIn = (name) => fileURLToPath(new URL(`test/browser/suite/${name}.js`, import.meta.url));

const sendHeaders = (headers) => ({
  name: "send-headers",
  configureServer: {
    order: "pre",
    handler({ middlewares }) {
      middlewares.use((_, response, next) => {
        for (const [name, value] of Object.entries(headers)) response.setHeader(name, value);
        next();
      });
    },
  },
});

const withoutFastPaths = {
  name: "without-fast-paths",
  enforce: "pre",
  transform(code, id) {
    if (!/^test\/(?!browser\/)/.test(relative(process.cwd(), id))) return null;
    return code
      .replace(/"[./]+src\/util\/counters\.js"/, JSON.stringify(standIn("without-fast-paths")))
      .replaceAll("new Function(", "ScriptFunction(");
  },
};

function excluded(host) {
  const folders = [...NODE_FOLDERS, ...SEPARATE_FOLDERS, ...(host === "csp" ? FAST_PATH_FOLDERS : [])];
  return ["**/*.node.test.js", ...folders.map((folder) => `${folder}**`)];
}

const project = ([host, headers], groupOrder) => ({
  plugins: [sendHeaders(headers), host === "csp" && withoutFastPaths],
  resolve: { alias: [...alias, { find: /^node:(fs|util|vm)$/, replacement: standIn("node") }] },
  // What Vite finds only while the tests run would make it reload them.
  optimizeDeps: { include: ["acorn", "buffer/"] },
  test: {
    name: `${host}-server`,
    include: ["test/**/*.test.js"],
    exclude: excluded(host),
    setupFiles: [standIn("setup")],
    provide: { host },
    sequence: { groupOrder },
    testTimeout: 120_000,
    browser: {
      enabled: true,
      headless: true,
      screenshotFailures: false,
      provider: playwright({ launchOptions: chromiumOptions() }),
      instances: [{ browser: "chromium", name: host }],
    },
  },
});

export default defineConfig({ test: { projects: Object.entries(HEADERS).map(project) } });
