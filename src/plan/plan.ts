import type { Kind, Numeric, PrimitiveKind } from "./kinds.js";

export type Callback = (...args: unknown[]) => unknown;

/** `first`, `first + step`, …: bigints for the long kind, whose exact `length` may pass 2^53. */
export interface RangeSource {
  readonly op: "range";
  readonly name: string;
  readonly kind: "int" | "long";
  readonly first: Numeric;
  readonly step: Numeric;
  readonly length: Numeric;
}

/** Points `start` up to `end` of `points` evenly spaced ones from `first` to `last`. */
export interface LinspaceSource {
  readonly op: "linspace";
  readonly name: string;
  readonly kind: "double";
  readonly first: number;
  readonly last: number;
  readonly points: number;
  readonly start: number;
  readonly end: number;
}

export interface ArraySource {
  readonly op: "array";
  readonly name: string;
  readonly kind: Kind;
  readonly array: ArrayLike<unknown>;
  readonly start: number;
  /** Undefined stands for the length that the array has when the terminal starts. */
  readonly end: number | undefined;
  /** True if no user code can reach the array, and its elements are known to be of the kind. */
  readonly isPrivate: boolean;
}

export interface IteratorSource {
  readonly op: "iterator";
  readonly name: string;
  readonly kind: Kind;
  readonly open: () => Iterator<unknown>;
}

/** Draws from a random generator. `fill` takes a workspace block, which plans know nothing of. */
export interface SupplierSource {
  readonly op: "supplier";
  readonly name: string;
  readonly kind: PrimitiveKind;
  readonly count: number;
  next(): Numeric;
  fill(block: unknown, count: number): void;
}

export interface ConcatSource {
  readonly op: "concat";
  readonly name: string;
  readonly kind: Kind;
  readonly parts: readonly Plan[];
}

/** Pairs of elements. A `zip` stage always follows, to combine them. */
export interface PairsSource {
  readonly op: "pairs";
  readonly name: string;
  readonly kind: "object";
  readonly left: Plan;
  readonly right: Plan;
}

export type IndexedSource = RangeSource | LinspaceSource | ArraySource;
export type Source = IndexedSource | IteratorSource | SupplierSource | ConcatSource | PairsSource;

/**
 * What a stage does. Several methods share an op: `reduce` is a `scan` whose last result is kept,
 * `forEach` is a `peek`, and `flatMap` is a `map` and a `flatten`.
 */
export type StageOp =
  | "map"
  | "convert" // to another kind, with no callback
  | "zip" // `value` is the kind of the right side
  | "generate"
  | "iterate" // `value` is the seed
  | "scan" // `value` is the identity, or NO_IDENTITY to start from the first element
  | "filter"
  | "peek"
  | "takeWhile"
  | "dropWhile"
  | "find" // passes the first element whose test gives `value`, then stops
  | "limit" // `value` is the count
  | "skip" // `value` is the count
  | "distinct" // `fn`, if any, gives the key
  | "dropRepeats" // `distinct` on sorted elements
  | "sorted" // `fn`, if any, compares
  | "flatten"
  | "mapMulti"
  | "gather" // `value` is the gatherer
  | "end"; // `value` is the terminal

export const NO_IDENTITY: unique symbol = Symbol("no identity");

export interface Stage {
  readonly op: StageOp;
  /** The method that the user called, for errors and `explain()`. */
  readonly name: string;
  /** The kinds of the elements that arrive and that leave. */
  readonly from: Kind;
  readonly kind: Kind;
  readonly upstream: Plan;
  readonly fn: Callback | undefined;
  readonly value: unknown;
}

/** A pipeline, as its last node. */
export type Plan = Source | Stage;

export function isStage(plan: Plan): plan is Stage {
  return (plan as Stage).upstream !== undefined;
}

/** A plan's source, and its stages in the order in which they were added. */
export function unchain(plan: Plan): { source: Source; stages: Stage[] } {
  const stages: Stage[] = [];
  let source = plan;
  for (; isStage(source); source = source.upstream) stages.push(source);
  return { source, stages: stages.reverse() };
}

export function addStage(
  upstream: Plan,
  op: StageOp,
  name: string,
  kind: Kind,
  fn?: unknown,
  value?: unknown,
): Stage {
  return { op, name, from: upstream.kind, kind, upstream, fn: fn as Callback | undefined, value };
}

/** The same elements, checked as they enter `kind`. */
export function convertTo(plan: Plan, kind: Kind, name: string): Plan {
  return plan.kind === kind ? plan : addStage(plan, "convert", name, kind);
}

/** True if the stage can end the stream before its source ends. */
export function canStop({ op }: Stage): boolean {
  return op === "limit" || op === "takeWhile" || op === "find" || op === "gather";
}

/** True if the stage gives exactly one element for each that it takes. */
export function keepsSize({ op }: Stage): boolean {
  return ["map", "convert", "zip", "generate", "iterate", "scan", "peek", "sorted"].includes(op);
}

/** True if every element that leaves the stage is one that arrived, in the same order. */
export function onlySelects({ op }: Stage): boolean {
  return [
    "filter",
    "peek",
    "takeWhile",
    "dropWhile",
    "find",
    "limit",
    "skip",
    "distinct",
    "dropRepeats",
  ].includes(op);
}

/** True if the stage may run user code: a callback, or the `equals` or `compareTo` of an element. */
export function runsUserCode({ op, fn, from }: Stage): boolean {
  if (fn !== undefined || op === "flatten" || op === "gather") return true;
  return from === "object" && (op === "distinct" || op === "sorted");
}
