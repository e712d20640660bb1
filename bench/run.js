// Prints the benchmark as Markdown. docs/benchmarks.md describes the method.
//   npm run bench                          everything
//   npm run bench -- strymonas median      groups or single rows
//   npm run bench -- sizes --only=madhava  only the contenders whose names start so
import { parseArgs } from "node:util";
import { GROUPS } from "./groups/index.js";
import { measureRow } from "./harness/measure.js";
import { describeMachine, figuresTable, notesOn, targetsTable } from "./harness/report.js";

function select(names) {
  const known = GROUPS.flatMap(({ id, rows }) => [id, ...rows.map((row) => row.id)]);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const choices = GROUPS.map(({ id, rows }) => `  ${id}: ${rows.map((row) => row.id).join(" ")}`);
    console.error(`There is no group or row "${unknown}". The groups and their rows:\n${choices.join("\n")}`);
    process.exit(2);
  }
  const isWanted = (id) => names.length === 0 || names.includes(id);
  return GROUPS.map((group) => ({
    ...group,
    rows: group.rows.filter((row) => isWanted(group.id) || isWanted(row.id)),
  })).filter(({ rows }) => rows.length > 0);
}

const { positionals, values } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string", multiple: true, default: [""] } },
});
const groups = select(positionals);
const isEntered = (name) => values.only.some((prefix) => name.startsWith(prefix));

console.log(describeMachine());
const everything = [];
for (const group of groups) {
  const results = [];
  for (const row of group.rows) results.push({ row, figures: await measureRow(row, isEntered) });
  const parts = [`### ${group.title}`, group.caption, figuresTable(results), notesOn(results)];
  console.log(`\n${parts.filter(Boolean).join("\n\n")}`);
  everything.push(...results);
}
console.log(`\n### Targets\n\n${targetsTable(everything)}`);
console.log(`\nThe run took ${Math.round(process.uptime())} s.`);
if (everything.some(({ figures }) => [...figures.values()].some(({ failure }) => failure)))
  process.exitCode = 1;
