import { describe, requireFunction } from "../util/errors.js";
import { createGatherer, type Gatherer } from "./gatherer.js";
import { append } from "./native-containers.js";

function requireWindowSize(operation: string, size: number): void {
  if (Number.isInteger(size) && size >= 1) return;
  const message = `${operation}: size must be a whole number of at least 1, not ${describe(size)}`;
  throw typeof size === "number" ? new RangeError(message) : new TypeError(message);
}

/** Ready-made gatherers for `Stream.gather`, as in Java 24. */
export const Gatherers = {
  /**
   * Folds the elements in order, from what `initial` returns, and emits the one final result.
   *
   * @example Stream.of(1, 2, 3).gather(Gatherers.fold(() => "", (text, x) => text + x)); // "123"
   */
  fold<T, R>(initial: () => R, folder: (result: R, element: T) => R): Gatherer<T, { result: R }, R> {
    requireFunction("fold", "initial", initial);
    requireFunction("fold", "folder", folder);
    return createGatherer("fold", {
      initializer: () => ({ result: initial() }),
      integrator: (state, element) => {
        state.result = folder(state.result, element);
        return true;
      },
      finisher: (state, downstream) => downstream.push(state.result),
    });
  },

  /**
   * Folds the elements in order, from what `initial` returns, and emits each running result.
   *
   * @example Stream.of(1, 2, 3).gather(Gatherers.scan(() => 0, (sum, x) => sum + x)); // 1, 3, 6
   */
  scan<T, R>(initial: () => R, scanner: (result: R, element: T) => R): Gatherer<T, { result: R }, R> {
    requireFunction("scan", "initial", initial);
    requireFunction("scan", "scanner", scanner);
    return createGatherer("scan", {
      initializer: () => ({ result: initial() }),
      integrator: (state, element, downstream) => {
        state.result = scanner(state.result, element);
        return downstream.push(state.result);
      },
    });
  },

  /**
   * Emits the elements in arrays of `size`. The last array may be shorter.
   *
   * @example Stream.of(1, 2, 3).gather(Gatherers.windowFixed(2)); // [1, 2], [3]
   */
  windowFixed<T>(size: number): Gatherer<T, T[], T[]> {
    requireWindowSize("windowFixed", size);
    return createGatherer("windowFixed", {
      initializer: (): T[] => [],
      integrator: (window, element, downstream) => {
        append("windowFixed", window, element);
        return window.length < size || downstream.push(window.splice(0));
      },
      finisher: (window, downstream) => {
        if (window.length > 0 && !downstream.isRejecting()) downstream.push(window);
      },
    });
  },

  /**
   * Emits every run of `size` adjacent elements. A shorter stream that is not empty gives one shorter array.
   *
   * @example Stream.of(1, 2, 3).gather(Gatherers.windowSliding(2)); // [1, 2], [2, 3]
   */
  windowSliding<T>(size: number): Gatherer<T, T[], T[]> {
    requireWindowSize("windowSliding", size);
    return createGatherer("windowSliding", {
      initializer: (): T[] => [],
      integrator: (window, element, downstream) => {
        if (window.length === size) window.shift();
        append("windowSliding", window, element);
        return window.length < size || downstream.push(window.slice());
      },
      finisher: (window, downstream) => {
        if (window.length > 0 && window.length < size && !downstream.isRejecting()) downstream.push(window);
      },
    });
  },
} as const;
