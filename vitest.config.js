import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const source = (path) => fileURLToPath(new URL(`src/${path}`, import.meta.url));

export default defineConfig({
  resolve: {
    alias: [
      { find: /^madhava$/, replacement: source("index.ts") },
      { find: /^madhava\/(\w+)$/, replacement: source("$1/index.ts") },
    ],
  },
  test: { include: ["test/**/*.test.js"], testTimeout: 120_000 },
});
