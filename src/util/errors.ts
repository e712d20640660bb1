/** Thrown when an object is used in a state that does not allow it, such as a stream used twice. */
export class IllegalStateError extends Error {
  override readonly name: string = "IllegalStateError";
}

/** Thrown when the value of an empty `Optional` is asked for. */
export class NoSuchElementError extends Error {
  override readonly name: string = "NoSuchElementError";
}

const LONGEST_QUOTE = 40;

/** Shows a value in an error message without running any of its code. */
export function describe(value: unknown): string {
  switch (typeof value) {
    case "string":
      return JSON.stringify(value.length > LONGEST_QUOTE ? `${value.slice(0, LONGEST_QUOTE)}…` : value);
    case "bigint":
      return `${value}n`;
    case "function":
      return "a function";
    case "object":
      if (value === null) return "null";
      return Array.isArray(value) ? "an array" : "an object";
    default:
      return Object.is(value, -0) ? "-0" : String(value);
  }
}

export function requireFunction(operation: string, argument: string, value: unknown): void {
  if (typeof value !== "function") {
    throw new TypeError(`${operation}: ${argument} must be a function, not ${describe(value)}`);
  }
}
