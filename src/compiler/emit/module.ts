import {
  type Code,
  END,
  flatten,
  get,
  i32,
  list,
  load,
  name,
  section,
  set,
  sized,
  store,
  TYPES,
} from "./encoding.js";
import { FRAME, fieldOffset, type Import, type RunFunction } from "./function.js";
import { scalarLoop } from "./scalar.js";
import { vectorLoop } from "./vector.js";

const HEADER = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTIONS = { types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const FUNCTION = 0;
const MEMORY_OF_ANY_SIZE = [2, 0, 0];

const signature = ({ type, arity }: Pick<Import, "type" | "arity">): Code => [
  0x60,
  list(Array(arity).fill(TYPES[type])),
  list([TYPES[type]]),
];

function functionBody(run: RunFunction, isVectorised: boolean): Code {
  const { fields, types } = run.machine;
  const frame = get(run.frame);
  const instructions = [
    set(run.outputBase, load("i32", frame, FRAME.output)),
    store("i32", frame, i32(0), FRAME.bailed),
    fields.map(({ register }, i) => set(run.localOf(register), load(types[register], frame, fieldOffset(i)))),
    isVectorised ? vectorLoop(run) : [],
    store("i32", frame, get(run.index), FRAME.vectorised),
    scalarLoop(run),
    fields.map(({ register, role }, i) =>
      role === "flag" || role === "result"
        ? store(types[register], frame, run.read(register), fieldOffset(i))
        : [],
    ),
    store("i32", frame, get(run.produced), FRAME.produced),
    get(run.index),
  ];
  return sized([list(run.locals.map((type) => [1, TYPES[type]])), instructions, END]);
}

/** A module that exports `run`, and imports its memory and whatever `run.imports` lists afterwards. */
export function encodeModule(run: RunFunction, isVectorised: boolean): Uint8Array<ArrayBuffer> {
  const body = functionBody(run, isVectorised);
  const { imports } = run;
  return new Uint8Array(
    flatten([
      HEADER,
      section(SECTIONS.types, [...imports, { type: "i32", arity: 2 } as const].map(signature)),
      section(SECTIONS.imports, [
        [name("env"), name("memory"), MEMORY_OF_ANY_SIZE],
        ...imports.map((imported, index) => [name(imported.module), name(imported.name), FUNCTION, index]),
      ]),
      section(SECTIONS.functions, [imports.length]),
      section(SECTIONS.exports, [[name("run"), FUNCTION, imports.length]]),
      section(SECTIONS.code, [body]),
    ]),
  );
}
