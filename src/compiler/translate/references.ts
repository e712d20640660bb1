// Names and properties that lead outside the callback: globals and bound values.
import { typedArrayName } from "../../plan/kinds.js";
import { typeOfElements, type Variable } from "../ir/ir.js";
import { isBigint } from "./arithmetic.js";
import { globalValue, isKnownGlobal, isOriginal, isPureFunction } from "./globals.js";
import { nameOf, shapeOf } from "./paths.js";
import { refuse } from "./refusal.js";
import type { BoundReference, Operand, Reference, Translation } from "./translation.js";

export function describeReference(reference: Reference): string {
  if (reference.sort === "closure") return "a function";
  return `\`${reference.sort === "global" ? reference.name : nameOf(reference.path)}\``;
}

export function requireValue(operand: Operand): Variable {
  return typeof operand === "number" ? operand : refuse(`uses ${describeReference(operand)} as a number`);
}

function readGlobal(translation: Translation, name: string): Operand {
  const value = globalValue(name);
  translation.globals.set(name, value);
  if (typeof value === "number") return translation.builder.constant(value);
  if (!isKnownGlobal(name)) refuse(`uses \`${name}\`, which is not a pure function of numbers`);
  if (isPureFunction(name) && !isOriginal(name, value)) refuse(`uses \`${name}\`, which has been replaced`);
  return { sort: "global", name };
}

export function readOuterName(translation: Translation, name: string): Operand {
  if (isKnownGlobal(name)) return readGlobal(translation, name);
  if (name === "arguments") refuse("uses `arguments`; name the parameters");
  return refuse(`captures \`${name}\`; pass it with bind({ ${name} }, …)`);
}

function readBound(translation: Translation, reference: BoundReference): Operand {
  const { builder } = translation;
  const { path, value } = reference;
  const shape = shapeOf(value);
  if (shape === "number" || shape === "bigint" || shape === "boolean") {
    // A boolean travels as a number.
    const type = shape === "bigint" ? shape : "number";
    const to = builder.variable(type);
    builder.emit({ op: "bound", to, slot: translation.slot(path, type) });
    return shape === "boolean" ? builder.apply("isTruthy", to) : to;
  }
  if (typeof value === "function" || (typeof value === "object" && value !== null)) return reference;
  const name = describeReference(reference);
  if (shape === "undefined") refuse(`reads ${name}, which is not among the bound values' own properties`);
  return refuse(
    `${name} is ${shape === "null" ? "" : "a "}${shape}; bind a number, a bigint, a typed array or a function`,
  );
}

const COMPILED_ARRAYS = /^(Int|Uint|Float(32|64)|Big)/;

function arraySlot(translation: Translation, owner: Operand): [slot: number, type: string] {
  if (typeof owner === "number") refuse(`reads a property of a ${translation.typeOf(owner)}`);
  const type = owner.sort === "bound" ? typedArrayName(owner.value) : undefined;
  if (owner.sort !== "bound" || type === undefined || !COMPILED_ARRAYS.test(type)) {
    refuse(`indexes ${describeReference(owner)}; bind a typed array such as a Float64Array`);
  }
  return [translation.slot(owner.path, type), type];
}

export function readProperty(translation: Translation, owner: Operand, name: string): Operand {
  if (typeof owner === "number") refuse(`uses \`.${name}\` of a ${translation.typeOf(owner)}`);
  if (owner.sort === "global" && owner.name !== "undefined")
    return readGlobal(translation, `${owner.name}.${name}`);
  if (owner.sort !== "bound" || typeof owner.value === "function") {
    refuse(`uses \`.${name}\` of ${describeReference(owner)}`);
  }
  if (typedArrayName(owner.value) === undefined) return readBound(translation, translation.step(owner, name));
  if (name !== "length")
    refuse(`uses \`.${name}\` of ${describeReference(owner)}; only indexing and \`length\` compile`);
  const to = translation.builder.variable("number");
  translation.builder.emit({ op: "length", to, slot: arraySlot(translation, owner)[0] });
  return to;
}

export function readElement(translation: Translation, owner: Operand, key: Variable): Variable {
  const { builder } = translation;
  const [slot, type] = arraySlot(translation, owner);
  if (builder.types[key] === "boolean") refuse("indexes an array with a boolean");
  const index = isBigint(builder, key) ? builder.apply("exactNumber", key) : key;
  const to = builder.variable(typeOfElements(type));
  builder.emit({ op: "element", to, slot, index });
  return to;
}
