// Adapts the tests to a CSP that forbids every fast path. The library itself is left as it is.
import { counters as realCounters } from "../../../src/util/counters.js";
import { skipTest } from "./skip.js";

export const skipFastPathTest = () => skipTest("it is about a fast path, which this CSP forbids");

export const counters = new Proxy(realCounters, {
  get: (target, name) => skipFastPathTest() ?? target[name],
});

/** `new Function` for tests that make their own callbacks, by way of a script element. */
export function ScriptFunction(...parts) {
  const body = parts.pop();
  const script = document.createElement("script");
  script.textContent = `document.currentScript.made = function (${parts}) {\n${body}\n};`;
  document.head.appendChild(script).remove();
  if (script.made === undefined) throw new SyntaxError(`not the body of a function: ${body}`);
  return script.made;
}
