// The text of each stage in a generated loop. It must do what `push` does in scalar.ts. It is made
// from the shape of the plan alone: no name, value or source text of the user's enters it.
import { bindingOf } from "../../plan/bind.js";
import type { Kind } from "../../plan/kinds.js";
import type { Stage } from "../../plan/plan.js";

/** The check of a value that enters a kind. The usual case is inline, so that it has feedback of its own. */
export function entered(kind: Kind, value: string, name: string): string {
  const slow = `enter("${kind}", ${value}, ${name})`;
  if (kind === "int")
    return `typeof ${value} === "number" && (${value} | 0) === ${value} ? ${value} | 0 : ${slow}`;
  if (kind === "double") return `typeof ${value} === "number" ? ${value} : ${slow}`;
  if (kind === "long")
    return `typeof ${value} === "bigint" && BigInt.asIntN(64, ${value}) === ${value} ? ${value} : ${slow}`;
  return value;
}

function wrapped(kind: Kind, value: string, name: string): string {
  const slow = `wrap("${kind}", ${value}, ${name})`;
  if (kind === "int")
    return `typeof ${value} === "number" && ${value} - ${value} === 0 ? ${value} | 0 : ${slow}`;
  if (kind === "long") return `typeof ${value} === "bigint" ? BigInt.asIntN(64, ${value}) : ${slow}`;
  return entered(kind, value, name);
}

/** A running result that is known to be a number is kept unboxed. */
const typed = (kind: Kind, value: string): string =>
  kind === "int" ? `${value} | 0` : kind === "double" ? `+${value}` : value;

export const isBound = ({ fn }: Stage): boolean => fn !== undefined && bindingOf(fn) !== undefined;

/** False for the stages that pass elements on by themselves, and for the end. */
export const isInline = ({ op }: Stage): boolean => !["flatten", "mapMulti", "gather", "end"].includes(op);

const KEEPS_RESULT = ["scan", "iterate", "dropRepeats"];
const KEEPS_COUNT = [...KEEPS_RESULT, "limit", "skip", "find", "takeWhile", "dropWhile"];

export const isStateless = (stage: Stage): boolean =>
  isInline(stage) && stage.op !== "distinct" && !KEEPS_COUNT.includes(stage.op);

export interface StageText {
  readonly before: string;
  /** Takes `v{n}` to `v{n + 1}`. It sets `end` to 0 to stop after this element. */
  readonly inside: string;
  readonly after: string;
}

function insideText(stage: Stage, n: number): string {
  const { op, kind, from } = stage;
  const [value, count, kept, name] = [`v${n}`, `count${n}`, `kept${n}`, `stage${n}.name`];
  const call = (...args: string[]): string => `f${n}(${[...args, ...(isBound(stage) ? [`bound${n}`] : [])]})`;
  const result = (check: typeof entered, source: string, to = `const v${n + 1}`): string =>
    `const r${n} = ${source}; ${to} = ${check(kind, `r${n}`, name)};`;
  const passing = (text: string, passed = value): string => `${text} const v${n + 1} = ${passed};`;
  switch (op) {
    case "map":
      return result(from === kind ? wrapped : entered, call(value));
    case "convert":
      return result(entered, value);
    case "generate":
      return result(entered, call());
    case "zip":
      return result(wrapped, call(`${value}[0]`, `${value}[1]`));
    case "iterate":
      return passing(`if (${count} === 0) { ${result(wrapped, call(kept), kept)} } else ${count} = 0;`, kept);
    case "scan":
      return passing(
        `if (${count} === 0) { ${result(wrapped, call(kept, value), kept)} } else { ${kept} = ${value}; ${count} = 0; }`,
        kept,
      );
    case "filter":
      return passing(`if (!${call(value)}) continue;`);
    case "peek":
      return passing(`${call(value)};`);
    case "limit":
      return passing(`if (--${count} === 0) end = 0;`);
    case "skip":
      return passing(`if (${count} !== 0) { ${count}--; continue; }`);
    case "find":
      return passing(`if (${stage.value ? "!" : ""}${call(value)}) continue; ${count} = end = 0;`);
    case "takeWhile":
      return passing(`if (!${call(value)}) { ${count} = end = 0; break; }`);
    case "dropWhile":
      return passing(`if (${count} !== 0) { if (${call(value)}) continue; ${count} = 0; }`);
    case "distinct":
      return passing(`if (!seen${n}.add(${stage.fn === undefined ? value : call(value)})) continue;`);
    default:
      return passing(
        `if (${count} === 0 && Object.is(${kept}, ${value})) continue; ${count} = 0; ${kept} = ${value};`,
      );
  }
}

/** The text of stage number `n`, which finds its stage in `stage{n}` and any state in `link{n}`. */
export function stageText(stage: Stage, n: number): StageText {
  let [before, after] = ["", ""];
  if (isBound(stage)) before += `const { fn: f${n}, values: bound${n} } = bindingOf(stage${n}.fn);`;
  else if (stage.fn !== undefined) before += `const f${n} = stage${n}.fn;`;
  if (stage.op === "distinct") before += `const seen${n} = seenBy(link${n});`;
  if (KEEPS_COUNT.includes(stage.op)) {
    before += `let count${n} = +link${n}.count;`;
    after += `link${n}.count = count${n};`;
  }
  if (KEEPS_RESULT.includes(stage.op)) {
    before += `let kept${n} = ${typed(stage.kind, `link${n}.value`)};`;
    after += `link${n}.value = kept${n};`;
  }
  return { before, inside: insideText(stage, n), after };
}
