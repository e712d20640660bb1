import { Cache } from "../util/cache.js";
import { counters } from "../util/counters.js";
import type { Workspace } from "../wasm/workspace.js";
import { type Output, RunFunction } from "./emit/function.js";
import { encodeModule } from "./emit/module.js";
import { hasVectorForm } from "./emit/vector.js";
import { fuse } from "./ir/fuse.js";
import { type Lambda, type Program, walk } from "./ir/ir.js";
import { HOST_OPERATORS, OPERATORS, type Operator } from "./ir/operators.js";
import { lower, storageOf } from "./lower/lower.js";
import type { Machine } from "./lower/machine.js";
import { factOfKind } from "./ranges/fact.js";
import type { Input } from "./ranges/input.js";

/** Past this many operations, vector code has too few registers to gain, and is slow to compile. */
const LARGEST_VECTORISED = 3000;
/** Rough nanoseconds. A loop may be of any length, so it counts as long. */
const COSTS = { vectorOperation: 0.06, operation: 0.25, call: 10, loop: 1e5 };

/** A routine's function over the memory of one workspace. */
export interface Instance {
  readonly run: (frame: number, end: number) => number;
  /** Asked, during a long loop, whether to stop. */
  shouldStop?: () => boolean;
}

/** A program as machine code. Its module is built on first need, and serves any bound values. */
export class Routine {
  readonly machine: Machine;
  readonly isVectorised: boolean;
  readonly hasLoop: boolean;
  readonly mayBail: boolean;
  /** Rough nanoseconds for each element. */
  readonly cost: number;
  private unbuilt: RunFunction | undefined;
  private module: WebAssembly.Module | undefined;
  private readonly instances = new WeakMap<Workspace, Instance>();
  private usesFastMath = false;

  constructor(program: Program, inputs: readonly Input[], output: Output) {
    const { steps, input, fastMath } = program;
    const type = storageOf(factOfKind(steps.at(-1)?.kind ?? input));
    const facts = inputs.map(({ fact }) => fact);
    this.machine = lower(fuse(program), facts, type, inputs.length === 1 && inputs[0].isConsecutive);
    const run = new RunFunction(this.machine, output, fastMath);
    const counts = { compute: 0, call: 0, loop: 0, bail: 0 } as Record<string, number>;
    walk(this.machine.body, (node) => {
      // Few elements need the host's `%`.
      if (node.op !== "call" || node.name !== "%") counts[node.op]++;
    });
    const isSerial = steps.some(({ op }) => op === "scan" || op === "iterate");
    this.unbuilt = run;
    this.isVectorised =
      !isSerial && counts.compute < LARGEST_VECTORISED && hasVectorForm(run, this.machine.body);
    this.hasLoop = counts.loop > 0;
    this.mayBail = counts.bail > 0;
    const perOperation = this.isVectorised ? COSTS.vectorOperation : COSTS.operation;
    this.cost = counts.compute * perOperation + counts.call * COSTS.call + counts.loop * COSTS.loop;
  }

  private build(): WebAssembly.Module {
    if (this.unbuilt !== undefined) {
      this.module = new WebAssembly.Module(encodeModule(this.unbuilt, this.isVectorised));
      this.usesFastMath = this.unbuilt.imports.some(({ module }) => module === "math");
      this.unbuilt = undefined;
      counters.modulesCompiled++;
    }
    return this.module as WebAssembly.Module;
  }

  instantiate(workspace: Workspace): Instance {
    let instance = this.instances.get(workspace);
    if (instance === undefined) {
      const module = this.build();
      const host = Object.fromEntries(
        [...HOST_OPERATORS, "%"].map((name) => [name, OPERATORS[name as Operator].evaluate]),
      );
      const poll = (isPutOff: number): number => Number(instance?.shouldStop?.() || isPutOff);
      const math = this.usesFastMath ? workspace.kernels<WebAssembly.ModuleImports>("math") : {};
      const imports = { env: { memory: workspace.memory }, host: { ...host, poll }, math };
      instance = { run: new WebAssembly.Instance(module, imports).exports.run as Instance["run"] };
      this.instances.set(workspace, instance);
    }
    return instance;
  }
}

const routines = /* @__PURE__ */ new Cache<Routine>(128);
const idsByText = /* @__PURE__ */ new Cache<number>(512);
const ids = /* @__PURE__ */ new WeakMap<Lambda, number>();
let lastId = 0;

/** Equal lambdas get one number, which is quicker to look up than their text. */
function idOf(lambda: Lambda): number {
  let id = ids.get(lambda);
  if (id === undefined) {
    const text = JSON.stringify(lambda, (key, value) =>
      key === "value" ? `${typeof value} ${Object.is(value, -0) ? "-0" : value}` : value,
    );
    id = idsByText.obtain(text, () => ++lastId);
    ids.set(lambda, id);
  }
  return id;
}

export function routineFor(program: Program, inputs: readonly Input[], output: Output): Routine {
  let key = `${program.input} ${program.other} ${program.fastMath} ${output}`;
  for (const { fact, isConsecutive } of inputs) key += ` ${fact.lo} ${fact.hi} ${isConsecutive}`;
  for (const { op, kind, lambda, wanted } of program.steps)
    key += ` ${op} ${kind} ${wanted} ${lambda && idOf(lambda)}`;
  return routines.obtain(key, () => new Routine(program, inputs, output));
}
