import type { Workspace } from "../wasm/workspace.js";
import { HOST_OPERATORS, OPERATORS, type Operator } from "./ir/operators.js";
import type { Machine } from "./lower/machine.js";

/** A built routine. It can be posted to a worker, which therefore needs no compiler. */
export interface Binary {
  readonly module: WebAssembly.Module;
  readonly machine: Pick<Machine, "fields" | "types">;
  readonly usesFastMath: boolean;
  /** Rough nanoseconds for each element. */
  readonly cost: number;
}

/** A routine's function over the memory of one workspace. */
export interface Instance {
  readonly run: (frame: number, end: number) => number;
  /** Asked, during a long loop, whether to stop. */
  shouldStop?: () => boolean;
}

const instances = /* @__PURE__ */ new WeakMap<Binary, WeakMap<Workspace, Instance>>();

function instantiate({ module, usesFastMath }: Binary, workspace: Workspace): Instance {
  const host = Object.fromEntries(
    [...HOST_OPERATORS, "%"].map((name) => [name, OPERATORS[name as Operator].evaluate]),
  );
  const poll = (isPutOff: number): number => Number(instance.shouldStop?.() || isPutOff);
  const math = usesFastMath ? workspace.kernels<WebAssembly.ModuleImports>("math") : {};
  const imports = { env: { memory: workspace.memory }, host: { ...host, poll }, math };
  const instance: Instance = {
    run: new WebAssembly.Instance(module, imports).exports.run as Instance["run"],
  };
  return instance;
}

export function instanceOf(binary: Binary, workspace: Workspace): Instance {
  if (!instances.has(binary)) instances.set(binary, new WeakMap());
  const byWorkspace = instances.get(binary) as WeakMap<Workspace, Instance>;
  if (!byWorkspace.has(workspace)) byWorkspace.set(workspace, instantiate(binary, workspace));
  return byWorkspace.get(workspace) as Instance;
}
