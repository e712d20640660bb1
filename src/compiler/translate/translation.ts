import type { Function as FunctionNode } from "acorn";
import { type Assigned, common } from "../ir/assigned.js";
import { Builder, type Label } from "../ir/builder.js";
import {
  DEEPEST_NESTING,
  MOST_INSTRUCTIONS,
  type SlotType,
  type ValueType,
  type Variable,
} from "../ir/ir.js";
import { follow, type Path, type PathStep, shapeOf } from "./paths.js";
import { refuse } from "./refusal.js";
import type { Local, Scope } from "./scope.js";

/** An object, array or function that is reached from the callback through `bind`. */
export interface BoundReference {
  readonly sort: "bound";
  readonly path: Path;
  readonly value: unknown;
}

/** A value that exists only while translating. */
export type Reference =
  | BoundReference
  | { readonly sort: "global"; readonly name: string }
  | { readonly sort: "closure"; readonly node: FunctionNode; readonly scope: Scope };

export type Operand = Variable | Reference;

export const UNDEFINED: Reference = { sort: "global", name: "undefined" };

/** What an expression is evaluated for. Only a value must have one type on every path. */
export type Purpose = "value" | "test" | "effect";

/** Where a `break`, `continue` or `return` goes. */
export interface Target {
  readonly label: Label;
  assigned: Assigned<Local>;
}

/** Collects the values that several paths give into one variable. */
export interface Meeting {
  variable?: Variable;
}

const DEEPEST_SYNTAX = 200;

/** The state of turning one callback into IR: its flow of control, and what the result depends on. */
export class Translation {
  readonly builder = new Builder();
  /** Each path that was followed, with the shape that it led to. A path comes after its parent. */
  readonly dependencies: [Path, string][] = [];
  /** The globals that were named, with the values that they had. */
  readonly globals = new Map<string, unknown>();
  readonly slots: { path: Path; type: SlotType }[] = [];
  assigned: Assigned<Local> = new Set();
  private depth = 0;

  typeOf(variable: Variable): ValueType {
    return this.builder.types[variable];
  }

  /** Runs one level of the translation, within the limits on size. */
  descend<Result>(work: () => Result): Result {
    if (++this.depth > DEEPEST_SYNTAX || this.builder.nesting > DEEPEST_NESTING - 4) {
      refuse("is nested too deeply to compile, or is recursive; use a loop");
    }
    const result = work();
    if (this.builder.size > MOST_INSTRUCTIONS - 8) refuse("is too large to compile; split it into stages");
    this.depth--;
    return result;
  }

  reach(path: Path, value: unknown): BoundReference {
    this.dependencies.push([path, shapeOf(value)]);
    return { sort: "bound", path, value };
  }

  step({ path, value }: BoundReference, step: PathStep): BoundReference {
    return this.reach([...path, step], follow(value, step));
  }

  slot(path: Path, type: SlotType): number {
    const known = this.slots.findIndex((slot) => JSON.stringify(slot.path) === JSON.stringify(path));
    return known >= 0 ? known : this.slots.push({ path, type }) - 1;
  }

  branch(test: Variable, yes: () => void, no: () => void = () => {}): void {
    const known = this.builder.constantOf(test);
    if (known !== undefined) {
      (known ? yes : no)();
      return;
    }
    const before = this.assigned && new Set(this.assigned);
    let afterYes: Assigned<Local>;
    this.builder.branch(test, yes, () => {
      afterYes = this.assigned;
      this.assigned = before;
      no();
    });
    this.assigned = common(afterYes, this.assigned);
  }

  enclose(op: "block" | "loop", write: (target: Target) => void): void {
    this.builder.enclose(op, (label) => {
      const target: Target = { label, assigned: undefined };
      write(target);
      this.assigned = common(target.assigned, op === "block" ? this.assigned : undefined);
    });
  }

  jump(target: Target): void {
    this.builder.breakTo(target.label);
    target.assigned = common(target.assigned, this.assigned);
    this.assigned = undefined;
  }

  bail(): void {
    this.builder.emit({ op: "bail" });
    this.assigned = undefined;
  }

  meet(meeting: Meeting, value: Variable): void {
    if (this.assigned === undefined) return;
    meeting.variable ??= this.builder.variable(this.typeOf(value));
    const [first, second] = [this.typeOf(meeting.variable), this.typeOf(value)];
    if (first !== second) refuse(`gives a ${first} on one path and a ${second} on another; keep to one type`);
    this.builder.assign(meeting.variable, value);
  }

  /** What the paths gave. Where none arrives, any value will do. */
  met({ variable }: Meeting, purpose: Purpose): Variable {
    return variable ?? this.builder.constant(purpose === "test" ? false : 0);
  }
}
