// Runs inside an example's process. It reports at the exit, so that the example cannot catch a failure.
import { inspect, isDeepStrictEqual } from "node:util";

const reached = new Set();
const failures = [];

const printed = (value) => inspect(value, { breakLength: Infinity, compact: true, depth: null });
const loosely = (text) => text.replace(/\s+/g, "").replaceAll("'", '"');

function equalsLiteral(shown, actual) {
  try {
    const expected = new Function(`return (${shown}\n);`)();
    return isDeepStrictEqual(
      Array.isArray(expected) && ArrayBuffer.isView(actual) ? [...actual] : actual,
      expected,
    );
  } catch {
    return undefined;
  }
}

export function value(id, shown, actual) {
  reached.add(id);
  const agrees =
    equalsLiteral(shown, actual) ?? (shown === String(actual) || loosely(shown) === loosely(printed(actual)));
  if (!agrees) failures.push(`shown: ${shown}\nfound: ${printed(actual)}`);
}

export function error(id, shown, thrown) {
  reached.add(id);
  if (shown === `throws ${thrown}` || shown === `throws ${thrown?.name}`) return;
  failures.push(`shown: ${shown}\nfound: throws ${thrown}`);
}

export function expectCount(count) {
  process.on("exit", () => {
    if (reached.size < count)
      failures.push(`${count - reached.size} of the results shown were never reached`);
    if (failures.length === 0) return;
    console.error(failures.join("\n"));
    process.exitCode = 1;
  });
}
