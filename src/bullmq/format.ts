// What a BullMQ job carries. docs/bullmq.md describes it; a change that old workers would misread needs a new version.
import { validateProgram } from "../compiler/validate.js";
import { decode, encode } from "../parallel/codec.js";
import type { Partition } from "../parallel/executor.js";
import type { Job, JobSource } from "../parallel/job.js";
import { bytesToCopy } from "../parallel/shared-copy.js";
import { INT_MAX, INT_MIN, LONG_MAX, LONG_MIN } from "../plan/kinds.js";
import { lengthOf } from "../plan/sources.js";
import type { Terminal } from "../plan/terminals.js";
import { checkHistogramOptions } from "../stats/histogram.js";
import { describe } from "../util/errors.js";
import { mathFingerprint } from "./math-fingerprint.js";

export const FORMAT_VERSION = 1;
const MOST_CHARACTERS = 2 ** 20;
const PLAIN_TERMINALS = ["sum", "average", "count", "min", "max", "summary", "statistics", "last"];

/** The part of a message that all partitions of a job have in common. */
export interface Envelope {
  readonly version: number;
  readonly math: string;
  readonly job: unknown;
}

type Fields = Record<string, unknown>;

function fieldsOf(name: string, value: unknown): Fields {
  if (typeof value === "object" && value !== null && !Array.isArray(value)) return value as Fields;
  throw new TypeError(`${name} must be an object, not ${describe(value)}`);
}

function whole(name: string, value: unknown, least: number, most: number): number {
  if (Number.isInteger(value) && (value as number) >= least && (value as number) <= most)
    return value as number;
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${describe(value)}`);
}

function checkSize(characters: number): void {
  if (characters <= MOST_CHARACTERS) return;
  throw new RangeError(
    `the job is oversized: ${characters} characters, over the limit of ${MOST_CHARACTERS}`,
  );
}

function checkRange({ kind, first, step, length }: Fields): void {
  if (kind !== "int" && kind !== "long") throw new TypeError(`a range cannot be of kind ${describe(kind)}`);
  const [least, most] = kind === "int" ? [INT_MIN, INT_MAX] : [LONG_MIN, LONG_MAX];
  const isOfKind = (value: unknown): boolean =>
    kind === "int" ? Number.isInteger(value) : typeof value === "bigint";
  if (![first, step, length].every(isOfKind)) {
    throw new TypeError(
      `a range of kind ${kind} needs ${kind === "int" ? "whole numbers" : "bigints"} as first, step and length`,
    );
  }
  const [from, stride, count] = [first, step, length].map((value) => BigInt(value as bigint));
  whole("the range's length", Number(count), 1, Number.MAX_SAFE_INTEGER);
  if (
    stride === 0n ||
    [from, stride, from + stride * (count - 1n)].some((value) => value < least || value > most)
  ) {
    throw new RangeError(`the range needs a step other than 0, and elements that fit kind ${kind}`);
  }
}

function checkLinspace({ kind, first, last, points, start, end }: Fields): void {
  if (kind !== "double" || !Number.isFinite(first) || !Number.isFinite(last)) {
    throw new TypeError("a linspace needs kind double, and finite numbers as first and last");
  }
  const count = whole("the linspace's points", points, 1, Number.MAX_SAFE_INTEGER);
  whole("the linspace's end", end, whole("the linspace's start", start, 0, count), count);
}

function checkSource(source: Fields): JobSource {
  if (source.op === "range") checkRange(source);
  else if (source.op === "linspace") checkLinspace(source);
  else throw new TypeError(`the source must be a range or a linspace, not ${describe(source.op)}`);
  return source as unknown as JobSource;
}

function checkTerminal(terminal: Fields): Terminal {
  const { op } = terminal;
  if (op === "histogram") return { op, ...checkHistogramOptions(terminal) };
  if (PLAIN_TERMINALS.includes(op as string)) return { op } as Terminal;
  throw new TypeError(`unknown terminal ${describe(op)}`);
}

/** A valid program may still have steps that depend on earlier elements, which a partition does not see. */
function checkSplittable({ program: { steps }, terminal }: Job): void {
  for (const [index, { op }] of steps.entries()) {
    if (op === "map" || op === "filter" || op === "convert") continue;
    if ((op === "find" || op === "scan") && index === steps.length - 1 && terminal.op === "last") continue;
    throw new TypeError(`step ${index}, a ${op}, cannot run on a part of the source`);
  }
}

/** @throws if the job is not one for a queue, with the reason. */
export function envelopeFor(job: Job): Envelope {
  const { source, program, values, terminal } = job;
  if (source.op === "array") {
    throw new TypeError(
      "only range, rangeClosed and linspace are sources for a queue; an array would take longer to send than to process",
    );
  }
  if (terminal.op !== "histogram" && !PLAIN_TERMINALS.includes(terminal.op)) {
    throw new TypeError(
      "its elements would all have to come back; end it with a reducing terminal, directly after stages that compile and keep no state",
    );
  }
  checkSize(bytesToCopy(job).values);
  const envelope = {
    version: FORMAT_VERSION,
    math: mathFingerprint(job),
    job: encode({ source, program, values, terminal }),
  };
  const widest = {
    start: Number.MAX_SAFE_INTEGER,
    end: Number.MAX_SAFE_INTEGER,
    limitMs: Number.MAX_SAFE_INTEGER,
  };
  checkSize(JSON.stringify({ ...envelope, ...widest }).length);
  return envelope;
}

/** Checks everything in a message, which anyone who can write to Redis may have made. */
export function openMessage(data: unknown): { job: Job; partition: Partition } {
  const message = fieldsOf("the job's data", data);
  if (message.version !== FORMAT_VERSION) {
    throw new RangeError(
      `unknown format version ${describe(message.version)}; this worker reads version ${FORMAT_VERSION}, so run the same release of madhava on both sides`,
    );
  }
  checkSize(JSON.stringify(message).length);
  const fields = fieldsOf("job", decode(message.job));
  const source = checkSource(fieldsOf("source", fields.source));
  const terminal = checkTerminal(fieldsOf("terminal", fields.terminal));
  validateProgram(fields.program, fields.values);
  const job = { source, program: fields.program, values: fields.values, terminal } as Job;
  if (job.program.input !== source.kind) {
    throw new TypeError(
      `the program reads kind ${job.program.input}, but the source is of kind ${source.kind}`,
    );
  }
  checkSplittable(job);
  const start = whole("start", message.start, 0, lengthOf(source) - 1);
  const end = whole("end", message.end, start + 1, lengthOf(source));
  const limitMs = whole("limitMs", message.limitMs, 1, Number.MAX_SAFE_INTEGER);
  if (message.math !== mathFingerprint(job)) {
    throw new Error(
      `Math on this worker (Node ${process.versions.node}, ${process.arch}) gives other results than on the caller; run the same Node version on the same kind of processor`,
    );
  }
  return { job, partition: { start, end, limitMs } };
}
