import { Buffer } from "buffer/";
import { expect, inject } from "vitest";
import "madhava";
import { BaseStream } from "../../../src/streams/base-stream.js";
import { PrimitiveStream } from "../../../src/streams/primitive-stream.js";
import { watchTests } from "./skip.js";
import { ScriptFunction, skipFastPathTest } from "./without-fast-paths.js";

function allowsEval() {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

const host = inject("host");

// A run whose headers did not arrive would pass for the wrong reason.
expect(crossOriginIsolated).toBe(host === "isolated");
expect(allowsEval()).toBe(host !== "csp");

Object.assign(globalThis, { Buffer, ScriptFunction });
watchTests();
if (host === "csp") {
  BaseStream.prototype.explain = skipFastPathTest;
  PrimitiveStream.prototype.fastMath = skipFastPathTest;
}
