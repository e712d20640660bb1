// Finds the ```js blocks of the manual, and runs each as a program of its own against dist/.
//
// A block shows a result as `expression; // => value`, where the value is JavaScript or what
// `console.log` prints, or as `expression; // => throws RangeError: message`. Text of several lines
// goes in comments under a bare `// =>`.
import { execFile } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { promisify } from "node:util";
import { parse } from "acorn";

const CHECKER = new URL("check-result.js", import.meta.url).href;
const MARK = "=>";

export const PAGES = [
  "README.md",
  ...readdirSync("docs", { recursive: true })
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export function examplesOf(page) {
  const text = readFileSync(page, "utf8").replaceAll("\r\n", "\n");
  return [...text.matchAll(/^ *```(?:js|javascript)\n(.*?)^ *```$/gms)].map((match) => ({
    place: `${page}:${text.slice(0, match.index).split("\n").length}`,
    code: match[1],
  }));
}

export const needsRedis = ({ code }) => code.includes("madhava/bullmq");

function* statementsOf(node) {
  if (node?.type === "ExpressionStatement") yield node;
  for (const child of Object.values(node ?? {})) if (typeof child === "object") yield* statementsOf(child);
}

function shownAt(comments, index) {
  const first = comments[index].value.trim().slice(MARK.length).trim();
  if (first !== "") return first;
  const lines = [];
  for (let i = index + 1; comments[i]?.loc.start.line === comments[i - 1].loc.start.line + 1; i++) {
    lines.push(comments[i].value.slice(1));
  }
  return lines.join("\n");
}

/** The example, with a check around each statement whose result is shown. */
function withChecks(code) {
  const comments = [];
  const options = { ecmaVersion: "latest", sourceType: "module", locations: true, onComment: comments };
  const statements = [...statementsOf(parse(code, options))];
  let program = code;
  let count = 0;
  for (let index = comments.length - 1; index >= 0; index--) {
    const { value, start } = comments[index];
    if (!value.trim().startsWith(MARK)) continue;
    const statement = statements.find(({ end }) => end <= start && code.slice(end, start).trim() === "");
    if (statement === undefined) throw new Error(`\`//${value}\` does not follow an expression`);
    let { expression } = statement;
    const isPrinted = code.startsWith("console.log(", expression.start) && expression.arguments.length === 1;
    if (isPrinted) [expression] = expression.arguments;
    const shown = `${count++}, ${JSON.stringify(shownAt(comments, index))}`;
    const actual = code.slice(expression.start, expression.end);
    const check = `try { $check.value(${shown}, (${actual})); } catch (error) { $check.error(${shown}, error); }`;
    program = program.slice(0, statement.start) + check + program.slice(statement.end);
  }
  return `import * as $check from "${CHECKER}"; $check.expectCount(${count}); ${program}`;
}

/** Rejects if the example fails, or if a result that it shows is wrong or never reached. */
export async function runExample(code, env = {}) {
  const options = { env: { ...process.env, ...env }, timeout: 100_000 };
  const program = withChecks(code);
  const running = promisify(execFile)(process.execPath, ["--input-type=module"], options);
  running.child.stdin.end(program);
  await running;
}
