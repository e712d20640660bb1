// Runs the editors' code away from the page, which therefore survives even an endless loop.
import * as madhava from "./madhava.js";

const AsyncFunction = (async () => {}).constructor;
/** The page lays out whatever it is sent, so these keep a careless program from stalling it. */
const MOST = { items: 100, characters: 5000, depth: 3, explanations: 8, points: 10_000 };
const PROGRESS_INTERVAL_MS = 30;

function format(value, depth = 0) {
  if (typeof value === "string") return depth === 0 ? value : JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (Object.is(value, -0)) return "-0";
  if (typeof value !== "object" || value === null) return String(value);
  if (depth > MOST.depth) return "…";
  const isList = Symbol.iterator in value;
  if (!isList && typeof value.toString === "function" && value.toString !== Object.prototype.toString) {
    return String(value);
  }
  const items = [];
  for (const item of isList ? value : Object.entries(value)) {
    if (items.length === MOST.items) {
      items.push("…");
      break;
    }
    items.push(isList ? format(item, depth + 1) : `${item[0]}: ${format(item[1], depth + 1)}`);
  }
  if (isList) return `[${items.join(", ")}]`;
  return depth === 0 && items.length > 0 ? items.join("\n") : `{${items.join(", ")}}`;
}

function toText(value) {
  const text = format(value);
  return text.length > MOST.characters ? `${text.slice(0, MOST.characters)}…` : text;
}

function points(name, values) {
  if (values?.[Symbol.iterator] === undefined)
    throw new TypeError(`plot: ${name} must be a stream or an array`);
  const numbers = madhava.DoubleStream.from(values)
    .limit(MOST.points + 1)
    .toArray();
  if (numbers.length > MOST.points) throw new RangeError(`plot: ${name} has more than ${MOST.points} values`);
  return numbers;
}

function checkedPlot({ title = "", xLabel = "", bars, logX, logY, ...data } = {}) {
  const [x, y] = [points("x", data.x), points("y", data.y)];
  if (x.length !== y.length) throw new RangeError(`plot: x has ${x.length} values, but y has ${y.length}`);
  if (!x.every((value, i) => Number.isFinite(value) && value > (x[i - 1] ?? (logX ? 0 : -Infinity)))) {
    throw new RangeError(`plot: x must be finite and rising${logX ? ", and above 0 with logX" : ""}`);
  }
  return { title: toText(title), xLabel: toText(xLabel), bars: !!bars, logX: !!logX, logY: !!logY, x, y };
}

/** The `run` of one program. */
function createRun() {
  let explanations = 0;
  let reportedAt = -Infinity;
  const onProgress = ({ done, total }) => {
    if (performance.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = performance.now();
    postMessage({ type: "progress", fraction: total ? done / total : undefined });
  };
  return (stream) => {
    if (typeof stream?.async !== "function") {
      throw new TypeError("run: pass an IntStream, a LongStream or a DoubleStream");
    }
    if (explanations++ < MOST.explanations) {
      const { stages, threads } = stream.explain();
      postMessage({ type: "explanation", stages: stages.slice(0, MOST.items), threads });
    }
    return stream.async({ onProgress });
  };
}

async function execute(part, code) {
  let draw;
  const plot = (describe) => {
    if (typeof describe !== "function") throw new TypeError("plot: pass a function that returns { x, y }");
    draw = describe;
  };
  const scope = { ...madhava, run: createRun(), plot };
  postMessage({ type: "start", part });
  try {
    // The block lets a program declare a name that is already in scope.
    const program = new AsyncFunction(...Object.keys(scope), `"use strict"; {\n${code}\n}`);
    const start = performance.now();
    const value = await program(...Object.values(scope));
    const milliseconds = performance.now() - start;
    const text = value === undefined ? "undefined (end with `return` to show a value)" : toText(value);
    postMessage({ type: "result", part, text, milliseconds });
    if (draw) postMessage({ type: "plot", plot: checkedPlot(await draw()) });
  } catch (error) {
    postMessage({ type: "failure", part, text: toText(error) });
  }
}

addEventListener("unhandledrejection", ({ reason }) => {
  postMessage({ type: "failure", part: "pipeline", text: toText(reason) });
});

addEventListener("message", async ({ data: { pipeline, loop } }) => {
  madhava.configure({ engine: "auto", threads: "auto", eval: true, webAssembly: true, workers: true });
  await execute("pipeline", pipeline);
  if (loop.trim() !== "") await execute("loop", loop);
  postMessage({ type: "end" });
});
