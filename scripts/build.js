import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { build } from "esbuild";
import { buildKernels } from "./build-kernels.js";

await buildKernels();
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: { index: "src/index.ts", node: "src/node/index.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "neutral",
  packages: "external",
  target: "es2022",
});
execFileSync("npx", ["tsc", "--declaration", "--emitDeclarationOnly", "--outDir", "dist/types"], {
  stdio: "inherit",
});
