import { readFileSync } from "node:fs";
import * as madhava from "madhava";
import { expect, test } from "vitest";
import { readFixture } from "./fixtures.js";

const exported = { ...madhava };

function instanceOf(className) {
  const [outer, inner] = className.split(".");
  if (inner === "Builder") return exported[outer].builder();
  if (outer === "Collector") return madhava.Collectors.toList();
  if (outer === "Comparator") return madhava.Comparator.naturalOrder();
  return exported[outer].prototype;
}

function missingMethods([className, statics, instanceMethods]) {
  const lacks = (names, holder) =>
    (names.match(/\w+/g) ?? []).filter(
      (name) => typeof holder()[name] !== "function" || holder()[name] === Object.prototype[name],
    );
  const missing = [
    ...lacks(statics, () => exported[className]),
    ...lacks(instanceMethods, () => instanceOf(className)),
  ];
  return [...new Set(missing)].map((name) => `${className}.${name}`);
}

/** The methods, without a list of parameters, in those rows of the manual's table that give an equivalent. */
function documentedAsAbsent() {
  const page = readFileSync(new URL("../../docs/coming-from-java.md", import.meta.url), "utf8");
  const section = page.split(/^## /m).find((text) => text.startsWith("Methods that are absent"));
  return [...section.matchAll(/^\| (`.+?) \| \S.* \|$/gm)].flatMap(([, methods]) =>
    [...methods.matchAll(/`([\w.]+)`/g)].map(([, method]) => method),
  );
}

test("the manual lists exactly the public methods of JDK 17 that are absent", () => {
  expect(documentedAsAbsent().sort()).toEqual(readFixture("methods").flatMap(missingMethods).sort());
});

test("Collectors has Java's methods and no others", () => {
  const [, overloads] = readFixture("methods").find(([name]) => name === "Collectors");
  expect(overloads.split(" ")).toHaveLength(44);
  expect(new Set(Object.keys(madhava.Collectors))).toEqual(new Set(overloads.split(" ")));
});
