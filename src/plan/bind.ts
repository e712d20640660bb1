import { describe, requireFunction } from "../util/errors.js";
import type { Callback } from "./plan.js";

export interface Binding {
  readonly values: object;
  readonly fn: Callback;
  /** Tells the real callback from a wrapper that copied its properties. */
  readonly callback: unknown;
}

const BINDING = /* @__PURE__ */ Symbol.for("madhava.binding");

/**
 * Returns a callback that calls `fn` with `values` as an extra last argument.
 *
 * The compiler cannot see the variables that a closure captures. This is how numbers, bigints,
 * booleans, typed arrays and helper functions reach WebAssembly and the workers.
 *
 * @example
 * IntStream.range(0, a.length).mapToDouble(bind({ a, b }, (i, { a, b }) => a[i] * b[i])).sum();
 */
export function bind<Values extends object, Args extends unknown[], Result>(
  values: Values,
  fn: (...args: [...Args, NoInfer<Values>]) => Result,
): (...args: Args) => Result {
  if (typeof values !== "object" || values === null) {
    throw new TypeError(`bind: values must be an object such as { h }, not ${describe(values)}`);
  }
  requireFunction("bind", "fn", fn);
  const callback = (...args: Args): Result => fn(...args, values);
  (callback as { [BINDING]?: Binding })[BINDING] = { values, fn: fn as unknown as Callback, callback };
  return callback;
}

/** What {@link bind} made a callback from, or undefined for any other function. */
export function bindingOf(callback: Callback): Binding | undefined {
  const binding = (callback as { [BINDING]?: Binding })[BINDING];
  return binding?.callback === callback ? binding : undefined;
}
