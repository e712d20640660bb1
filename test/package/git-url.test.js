import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { expectFullSpeed } from "../hosts/expectations.js";
import { INSTALL_MS, Project } from "./project.js";

test("the last commit installs from a git URL, and runs the job", { timeout: INSTALL_MS }, async () => {
  const project = new Project();
  onTestFinished(() => project.remove());
  project.write("package.json", '{ "type": "module" }');
  await project.run([
    "npm",
    "install",
    "--no-package-lock",
    "--no-audit",
    `git+${pathToFileURL(process.cwd())}`,
  ]);
  expectFullSpeed(await project.report("print-report.js"));
  expect(project.read("node_modules/madhava/LICENSE")).toMatch(/^MIT License/);
});
