// Bundles the program of a pool thread into `src/generated/worker.ts`, as a string: a bundler
// that moves the package then has no file to find.
import { mkdirSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

export async function buildWorker() {
  const { outputFiles } = await build({
    entryPoints: ["src/parallel/worker.ts"],
    bundle: true,
    minify: true,
    format: "iife",
    target: "es2022",
    write: false,
  });
  mkdirSync("src/generated", { recursive: true });
  const source = JSON.stringify(outputFiles[0].text);
  writeFileSync("src/generated/worker.ts", `export const workerSource: string = ${source};\n`);
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) await buildWorker();
