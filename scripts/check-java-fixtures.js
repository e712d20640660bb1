// Runs the cases in test/java on JDK 17 and compares what Java does with test/fixtures/java-*.json.
// With `--write` it replaces the fixtures instead.
import { execFileSync, spawnSync } from "node:child_process";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { caseGroups, toJava } from "../test/java/cases/index.js";

const FIXTURES = fileURLToPath(new URL("../test/fixtures", import.meta.url));
const RECORDER = fileURLToPath(new URL("../test/java/Recorder.java", import.meta.url));

const subfolders = (folder, ...rest) =>
  existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name, ...rest)) : [];

/** The folder of JDK 17's commands, which is empty for those on the PATH. */
function findJdk() {
  const homes = [
    process.env.JAVA_HOME,
    ...subfolders("/usr/lib/jvm"),
    ...subfolders("/Library/Java/JavaVirtualMachines", "Contents", "Home"),
  ];
  const folder = [...homes.filter(Boolean).map((home) => join(home, "bin")), ""].find((bin) =>
    /^javac 17\b/.test(spawnSync(join(bin, "javac"), ["-version"], { encoding: "utf8" }).stdout ?? ""),
  );
  if (folder !== undefined) return folder;
  throw new Error("JDK 17 was not found; install it (openjdk-17-jdk-headless on Debian) or set JAVA_HOME");
}

function javaProgram() {
  const statements = Object.entries(caseGroups).flatMap(([name, sources]) => [
    ...sources.map((source) => `record(${JSON.stringify(source)}, () -> ${toJava(source)});`),
    `save(arguments[0], "${name}");`,
  ]);
  return `import java.util.*;
import java.util.stream.*;
class Cases extends Recorder {
  public static void main(String[] arguments) throws Exception {
    ${statements.join("\n    ")}
    recordMethods();
    save(arguments[0], "methods");
  }
}`;
}

/** The text of each fixture, by file name. */
function record() {
  const bin = findJdk();
  const folder = mkdtempSync(join(tmpdir(), "madhava-java-"));
  try {
    const program = join(folder, "Cases.java");
    writeFileSync(program, javaProgram());
    execFileSync(join(bin, "javac"), ["-d", folder, RECORDER, program], { stdio: "inherit" });
    execFileSync(
      join(bin, "java"),
      ["-Duser.language=en", "-Duser.country=US", "-cp", folder, "Cases", folder],
      {
        stdio: "inherit",
      },
    );
    const names = readdirSync(folder).filter((name) => name.endsWith(".json"));
    return new Map(names.map((name) => [name, readFileSync(join(folder, name), "utf8")]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function compare(name, recorded) {
  const path = join(FIXTURES, name);
  const committed = existsSync(path) ? readFileSync(path, "utf8").split(/\r?\n/) : [];
  const lines = recorded.split("\n");
  const index = lines.findIndex((line, i) => line !== committed[i]);
  if (index < 0) return console.log(`${name} agrees with Java`);
  console.error(
    `${name} differs at line ${index + 1}\n  fixture: ${committed[index]}\n  Java:    ${lines[index]}`,
  );
  process.exitCode = 1;
}

for (const [name, text] of record()) {
  if (process.argv.includes("--write")) {
    mkdirSync(FIXTURES, { recursive: true });
    writeFileSync(join(FIXTURES, name), text);
  } else compare(name, text);
}
