import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";

const FOLDER = fileURLToPath(new URL(".", import.meta.url));
const TSC = fileURLToPath(new URL("../../node_modules/typescript/bin/tsc", import.meta.url));

test("the compiler accepts every *.test-d.ts, and refuses each line that is marked as an error", () => {
  const run = spawnSync(process.execPath, [TSC, "--project", FOLDER, "--listFiles"], { encoding: "utf8" });
  const lines = run.stdout.split(/\r?\n/);
  expect(lines.filter((line) => line.includes("error TS"))).toEqual([]);
  expect(run.status, run.stderr).toBe(0);

  const checked = lines.filter((line) => line.endsWith(".test-d.ts")).map((line) => line.split("/").at(-1));
  expect(checked.sort()).toEqual(
    readdirSync(FOLDER)
      .filter((name) => name.endsWith(".test-d.ts"))
      .sort(),
  );
});
