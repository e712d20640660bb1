import { readFileSync } from "node:fs";

export const readFixture = (name) =>
  JSON.parse(readFileSync(new URL(`../fixtures/java-${name}.json`, import.meta.url), "utf8"));
