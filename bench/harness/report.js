import { availableParallelism, cpus, totalmem, type } from "node:os";
import { contenderOf, formatCount } from "./rows.js";
import { versionOf } from "./toolchains.js";

const format = (value) => (value >= 100 ? value.toFixed(0) : value.toPrecision(value < 1 ? 2 : 3));

function markdownTable(header, lines) {
  const widths = header.map((title, i) =>
    Math.max(3, title.length, ...lines.map((cells) => cells[i].length)),
  );
  const print = (cells) => `| ${cells.map((cell, i) => cell.padEnd(widths[i])).join(" | ")} |`;
  return [header, widths.map((width) => "-".repeat(width)), ...lines].map(print).join("\n");
}

export function describeMachine() {
  return [
    `${cpus()[0].model.trim()}, ${availableParallelism()} cores, ${Math.round(totalmem() / 2 ** 30)} GiB`,
    `${type()} ${process.arch}`,
    `Node ${process.versions.node}`,
    versionOf("java") ?? "no JDK, so no Java figures",
    `${versionOf("c") ?? "no cc, so no C figures"}.`,
  ].join("; ");
}

function cellOf({ row, figures }, name) {
  const figure = figures.get(name);
  if (figure === undefined) return "";
  if (figure.failure) return "failed";
  const baseName = Object.keys(row.contenders)[0];
  const base = figures.get(baseName)?.value;
  const ratio = name === baseName || base === undefined ? "" : ` (${format(figure.value / base)}×)`;
  return `${format(figure.value)}${ratio}${contenderOf(row, name).size === row.size ? "" : " †"}`;
}

/** A line for each row and a column for each contender. */
export function figuresTable(results) {
  const names = [...new Set(results.flatMap(({ figures }) => [...figures.keys()]))];
  const rank = (name) => (name.startsWith("madhava") ? 0 : /^(Java\b|C$)/.test(name) ? 2 : 1);
  names.sort((a, b) => rank(a) - rank(b));
  const lines = results.map((result) => [result.row.title, ...names.map((name) => cellOf(result, name))]);
  return markdownTable(["work", ...names], lines);
}

export function notesOn(results) {
  const smallerSizes = new Set();
  const notes = [];
  for (const { row, figures } of results) {
    for (const [name, { failure }] of figures) {
      const { size } = contenderOf(row, name);
      if (size !== row.size) smallerSizes.add(formatCount(size));
      if (failure) notes.push(`${name} failed on ${row.id}: ${failure}`);
    }
  }
  if (smallerSizes.size > 0) notes.unshift(`† On ${[...smallerSizes].join(" or ")} elements, to save time.`);
  return notes.join("\n\n");
}

function judge({ needs, value, isMet, unit }, figures) {
  const values = needs.map((name) => figures.get(name)?.value);
  if (values.includes(undefined)) return ["", "not measured"];
  const measured = value(...values);
  return [`${format(measured)}${unit}`, isMet(measured) ? "met" : "**missed**"];
}

export function targetsTable(results) {
  const lines = results.flatMap(({ row, figures }) =>
    (row.targets ?? []).map((target) => [row.id, target.text, ...judge(target, figures)]),
  );
  const met = lines.filter((cells) => cells.at(-1) === "met").length;
  return `${markdownTable(["row", "target", "measured", "verdict"], lines)}\n\n${met} of ${lines.length} are met.`;
}
