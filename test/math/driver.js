import binaryen from "assemblyscript/binaryen";
import { mathModule } from "../../src/generated/math.js";
import { reduceModule } from "../../src/generated/reduce.js";
import { installKernels } from "../../src/wasm/loader.js";
import { BLOCK_LENGTH, Workspace } from "../../src/wasm/workspace.js";

installKernels({ reduce: reduceModule, math: mathModule });

const NAMES = ["sin", "cos", "exp", "log", "pow"];

const importOf = (name) =>
  `(import "math" "${name}" (func $${name} (param v128 ${name === "pow" ? "v128" : ""}) (result v128)))`;

const loopOf = (name) => `
  (func (export "${name}") (param $x i32) (param $y i32) (param $out i32) (param $bytes i32) (local $i i32)
    (loop $next
      (v128.store (i32.add (local.get $out) (local.get $i))
        (call $${name}
          (v128.load (i32.add (local.get $x) (local.get $i)))
          ${name === "pow" ? "(v128.load (i32.add (local.get $y) (local.get $i)))" : ""}))
      (br_if $next (i32.lt_u (local.tee $i (i32.add (local.get $i) (i32.const 16))) (local.get $bytes)))))`;

// JavaScript cannot pass a v128, so the kernels are called as compiled callbacks call them.
const text = `(module (import "env" "memory" (memory 1)) ${NAMES.map(importOf).join("")} ${NAMES.map(loopOf).join("")})`;
export const workspace = Workspace.acquire(3);
const loops = new WebAssembly.Instance(new WebAssembly.Module(binaryen.parseText(text).emitBinary()), {
  env: { memory: workspace.memory },
  math: workspace.kernels("math"),
}).exports;
const [x, y, out] = [0, 1, 2].map(() => workspace.allocateBlock("double"));

/** Applies a kernel to each element of `xs`, and of `ys` for pow. */
export function apply(name, xs, ys, results = new Float64Array(xs.length)) {
  for (let start = 0; start < xs.length; start += BLOCK_LENGTH) {
    const count = Math.min(BLOCK_LENGTH, xs.length - start);
    x.values.set(xs.subarray(start, start + count));
    if (name === "pow") y.values.set(ys.subarray(start, start + count));
    loops[name](x.pointer, y.pointer, out.pointer, count * 8);
    results.set(out.values.subarray(0, count), start);
  }
  return results;
}
