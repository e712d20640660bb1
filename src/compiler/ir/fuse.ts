// Joins the steps of a program into one body, which takes one element through all of them.
import { INT_MAX, INT_MIN, LONG_MAX, LONG_MIN, type Numeric, type PrimitiveKind } from "../../plan/kinds.js";
import { Builder, type Label } from "./builder.js";
import {
  type Body,
  type Instruction,
  type Lambda,
  type Program,
  type SlotType,
  type Step,
  typeOfKind,
  type ValueType,
  type Variable,
} from "./ir.js";

/** A step's flag, or with a kind its running result. They mirror a link's `count` and `value`. */
export interface StatePart {
  readonly step: number;
  readonly kind?: PrimitiveKind;
}

type LoopInstruction =
  | { readonly op: "input"; readonly to: Variable; readonly side: number }
  | ({ readonly op: "state"; readonly to: Variable } & StatePart)
  /** Comes last, so that an element that bails out changes no state. */
  | { readonly op: "save"; readonly from: Variable; readonly state: Variable }
  | { readonly op: "output"; readonly from: Variable }
  /** What follows in this body is left to scalar code. */
  | { readonly op: "rare" }
  /** This element is the last of the call. */
  | { readonly op: "halt" };

export type FusedInstruction = Instruction<LoopInstruction>;

export type Assignment = Extract<FusedInstruction, { to: Variable }>;

export interface Fused {
  readonly types: readonly ValueType[];
  readonly slots: readonly SlotType[];
  readonly body: FusedInstruction[];
}

function renumber(body: Body, firstVariable: number, firstSlot: number): Body {
  return body.map((node) => {
    const copy: Record<string, unknown> = { ...node };
    for (const key of ["to", "from", "index", "test"])
      if (key in copy) (copy[key] as number) += firstVariable;
    for (const key of ["yes", "no", "body"]) {
      if (key in copy) copy[key] = renumber(copy[key] as Body, firstVariable, firstSlot);
    }
    if (node.op === "apply") copy.args = node.args.map((arg) => arg + firstVariable);
    if ("slot" in node) copy.slot = node.slot + firstSlot;
    return copy as Instruction;
  });
}

class Fusion extends Builder<LoopInstruction> {
  readonly slots: SlotType[] = [];
  readonly saves: LoopInstruction[] = [];
  private readonly start = this.region;

  private invoke(lambda: Lambda, ...args: Variable[]): Variable {
    const first = this.types.length;
    this.types.push(...lambda.types);
    for (const [index, arg] of args.entries()) this.assign(first + index, arg);
    this.region.push(...renumber(lambda.body, first, this.slots.length));
    this.slots.push(...lambda.slots);
    return this.copy(first + lambda.result);
  }

  private state(part: StatePart): Variable {
    const type = part.kind === undefined ? "boolean" : typeOfKind(part.kind);
    const [state, cell] = [this.variable(type), this.variable(type)];
    this.start.push({ op: "state", to: state, ...part }, { op: "copy", to: cell, from: state });
    this.saves.push({ op: "save", from: cell, state });
    return cell;
  }

  private bailOutside(value: Variable, lo: Numeric, hi: Numeric): void {
    const atMost = this.types[value] === "bigint" ? "big<=" : "<=";
    this.bailUnless(this.apply(atMost, this.constant(lo), value));
    this.bailUnless(this.apply(atMost, value, this.constant(hi)));
  }

  /** What `wrap` or `enter` of src/plan/values.ts does, with a bail in place of each error. */
  private convert(value: Variable, kind: PrimitiveKind, wraps: boolean): Variable {
    if (this.types[value] === "bigint") {
      if (kind === "double") return this.apply("bigintToNumber", value);
      if (!wraps && kind === "int") this.bailOutside(value, BigInt(INT_MIN), BigInt(INT_MAX));
      if (!wraps && kind === "long") this.bailOutside(value, LONG_MIN, LONG_MAX);
      const wrapped = this.apply("asIntN", this.constant(kind === "int" ? 32 : 64), value);
      return kind === "int" ? this.apply("bigintToNumber", wrapped) : wrapped;
    }
    if (kind === "double") return value;
    if (kind === "long") {
      this.bailOutside(value, Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER);
      return this.apply("numberToBigint", value);
    }
    if (wraps) this.bailUnless(this.apply("<", this.apply("abs", value), this.constant(Infinity)));
    else {
      this.bailUnless(this.apply("isInteger", value));
      this.bailOutside(value, INT_MIN, INT_MAX);
    }
    return this.apply("|", value, this.constant(0));
  }

  private close(flag: Variable): void {
    this.emit({ op: "rare" });
    this.assign(flag, this.constant(false));
  }

  private accumulate({ op, kind, lambda }: Step, step: number, element: Variable): Variable {
    const [isFirst, result] = [this.state({ step }), this.state({ step, kind })];
    const args = op === "scan" ? [element] : [];
    this.branch(
      this.copy(isFirst),
      () => op === "scan" && this.assign(result, element),
      () =>
        this.assign(
          result,
          this.convert(this.invoke(lambda as Lambda, this.copy(result), ...args), kind, true),
        ),
    );
    this.assign(isFirst, this.constant(false));
    return this.copy(result);
  }

  private select({ op, lambda, wanted }: Step, step: number, element: Variable, end: Label): void {
    const drop = (): void => this.breakTo(end);
    const passes = (): Variable => this.invoke(lambda as Lambda, element);
    const fails = (): Variable => this.apply("not", passes());
    if (op === "filter") {
      this.branch(passes(), () => {}, drop);
      return;
    }
    const flag = this.state({ step });
    if (op === "dropWhile") {
      this.branch(this.copy(flag), () => this.branch(passes(), drop, () => this.close(flag)));
      return;
    }
    const stop = (): void => {
      this.close(flag);
      this.emit({ op: "halt" });
      if (op === "takeWhile") drop();
    };
    if (op === "takeWhile") this.branch(fails(), stop);
    else this.branch(wanted ? passes() : fails(), stop, drop);
  }

  /** Writes one step, and gives the element that leaves it. */
  step(step: Step, index: number, inputs: Variable[], from: PrimitiveKind, end: Label): Variable {
    const { op, kind, lambda } = step;
    if (op === "convert") return this.convert(inputs[0], kind, false);
    if (op === "map" || op === "zip")
      return this.convert(this.invoke(lambda as Lambda, ...inputs), kind, from === kind);
    if (op === "scan" || op === "iterate") return this.accumulate(step, index, inputs[0]);
    this.select(step, index, inputs[0], end);
    return inputs[0];
  }
}

export function fuse({ input, other, steps }: Program): Fused {
  const fusion = new Fusion();
  fusion.enclose("block", (end) => {
    let elements = (other === undefined ? [input] : [input, other]).map((kind, side) => {
      const to = fusion.variable(typeOfKind(kind));
      fusion.emit({ op: "input", to, side });
      return to;
    });
    for (const [index, step] of steps.entries()) {
      elements = [fusion.step(step, index, elements, steps[index - 1]?.kind ?? input, end)];
    }
    fusion.emit({ op: "output", from: elements[0] });
  });
  return { types: fusion.types, slots: fusion.slots, body: [...fusion.region, ...fusion.saves] };
}
