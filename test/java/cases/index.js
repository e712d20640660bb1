// A case is an expression, or a block that returns, in the part of JavaScript that `toJava` can turn
// into Java. After changing one, run `node scripts/check-java-fixtures.js --write`.
import { callOrderCases } from "./call-order.js";
import { collectorCases } from "./collectors.js";
import { objectCases } from "./objects.js";
import { optionalCases } from "./optionals.js";
import { primitiveCases } from "./primitives.js";
import { randomCases } from "./random.js";

export const caseGroups = {
  primitives: primitiveCases,
  objects: objectCases,
  "call-order": callOrderCases,
  collectors: collectorCases,
  optionals: optionalCases,
  random: randomCases,
};

const SPELLINGS = [
  [/=>/g, "->"],
  [/([=!])==/g, "$1="],
  [/\b(\d+)n\b/g, "$1L"],
  [/\bconst\b/g, "var"],
  [/\bNaN\b/g, "Double.NaN"],
  [/\bInfinity\b/g, "Double.POSITIVE_INFINITY"],
  [/\.push\(/g, ".add("],
  [/\bemit\(/g, "emit.accept("],
];

export const toJava = (source) => SPELLINGS.reduce((text, [from, to]) => text.replace(from, to), source);
