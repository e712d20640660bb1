import { EXAMPLES } from "./examples.js";
import { clearPlot, drawPlot } from "./plot.js";
import { Runner } from "./runner.js";

const find = (selector) => document.querySelector(selector);
const editors = { pipeline: find("#pipeline-code"), loop: find("#loop-code") };
const progress = find("#progress");
const status = find("#status");
/** Shorter times say more about starting up than about the work. */
const SHORTEST_COMPARABLE_MS = 5;

let times = {};
let hasFailed = false;

function showProgress(fraction) {
  if (fraction === undefined) progress.removeAttribute("value");
  else progress.value = fraction;
}

function showStopped(text, fraction) {
  status.textContent = text;
  showProgress(fraction);
  find("#cancel").disabled = true;
}

function comparison({ pipeline, loop }) {
  if (loop === undefined) return "Done.";
  if (Math.min(pipeline, loop) < SHORTEST_COMPARABLE_MS) return "Done, too quickly to compare the times.";
  return `Done. The pipeline ran at ${(loop / pipeline).toFixed(2)}× the speed of the plain loop.`;
}

const handlers = {
  start({ part }) {
    status.textContent = part === "pipeline" ? "Running the pipeline…" : "Running the plain loop…";
    showProgress(undefined);
  },
  progress: ({ fraction }) => showProgress(fraction),
  explanation({ stages, threads }) {
    const table = find("#explanation").content.firstElementChild.cloneNode(true);
    table.caption.textContent = `explain(): ${threads} ${threads === 1 ? "thread" : "threads"}`;
    for (const { op, engine, reason = "" } of stages) {
      const row = table.tBodies[0].insertRow();
      for (const text of [op, engine, reason]) row.insertCell().textContent = text;
    }
    find("#explanations").append(table);
  },
  result({ part, text, milliseconds }) {
    times[part] = milliseconds;
    find(`#${part} .result`).textContent = text;
    find(`#${part} .time`).textContent = `${milliseconds.toFixed(milliseconds < 100 ? 1 : 0)} ms`;
  },
  failure({ part, text }) {
    hasFailed = true;
    find(`#${part} .error`).textContent = text;
  },
  plot: ({ plot }) => drawPlot(plot),
  end: () => (hasFailed ? showStopped("Failed.", 0) : showStopped(comparison(times), 1)),
};

const runner = new Runner((message) => handlers[message?.type]?.(message));

function run() {
  times = {};
  hasFailed = false;
  for (const output of document.querySelectorAll(".time, .result, .error, #explanations"))
    output.replaceChildren();
  clearPlot();
  handlers.start({ part: "pipeline" });
  find("#cancel").disabled = false;
  runner.start({ pipeline: editors.pipeline.value, loop: editors.loop.value });
}

/** Edits are kept, so that a look at another example loses nothing. */
const drafts = EXAMPLES.map((example) => ({ ...example }));
let current;

function pick(draft) {
  current = draft;
  find("#about").textContent = draft.about;
  for (const other of drafts) other.button.setAttribute("aria-pressed", other === draft);
  for (const [part, editor] of Object.entries(editors)) {
    editor.value = draft[part];
    editor.rows = draft[part].split("\n").length + 1;
  }
  run();
}

for (const draft of drafts) {
  draft.button = Object.assign(document.createElement("button"), { type: "button", textContent: draft.name });
  draft.button.addEventListener("click", () => pick(draft));
  find("#examples").append(draft.button);
}
for (const [part, editor] of Object.entries(editors)) {
  editor.addEventListener("input", () => {
    current[part] = editor.value;
  });
  editor.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
  });
}
find("#run").addEventListener("click", run);
find("#cancel").addEventListener("click", () => {
  runner.cancel();
  showStopped("Cancelled.", 0);
});
pick(drafts[0]);
