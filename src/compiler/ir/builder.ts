import {
  type Body,
  type Instruction,
  isWithin,
  LARGEST_BIGINT,
  type Value,
  type ValueType,
  type Variable,
} from "./ir.js";
import { evaluateOperator, OPERATORS, type Operator } from "./operators.js";

/** Stands for a block or loop while it is open: the number of those around it. */
export type Label = number;

const nothing = (): void => {};

/** Writes IR in order, and folds what is constant. */
export class Builder<Extra = never> {
  readonly types: ValueType[] = [];
  /** The body that instructions are going into. */
  region: Body<Extra> = [];
  size = 0;
  nesting = 0;
  private openLabels = 0;
  private readonly constants = new Map<Variable, Value>();

  variable(type: ValueType): Variable {
    return this.types.push(type) - 1;
  }

  emit(instruction: Instruction<Extra>): void {
    this.region.push(instruction);
    this.size++;
  }

  constant(value: Value): Variable {
    const to = this.variable(typeof value as ValueType);
    this.emit({ op: "constant", to, value });
    this.constants.set(to, value);
    return to;
  }

  constantOf(variable: Variable): Value | undefined {
    return this.constants.get(variable);
  }

  apply(operator: Operator, ...args: Variable[]): Variable {
    const values = args.map((arg) => this.constantOf(arg));
    const value = values.includes(undefined) ? undefined : evaluateOperator(operator, values as Value[]);
    if (value !== undefined && (typeof value !== "bigint" || isWithin(value, LARGEST_BIGINT))) {
      return this.constant(value);
    }
    const to = this.variable(OPERATORS[operator].gives);
    this.emit({ op: "apply", to, operator, args });
    return to;
  }

  assign(to: Variable, from: Variable): void {
    this.emit({ op: "copy", to, from });
  }

  /** A new variable with the value that `from` has now. */
  copy(from: Variable): Variable {
    const to = this.variable(this.types[from]);
    this.assign(to, from);
    return to;
  }

  private nested(write: () => void): Body<Extra> {
    const outer = this.region;
    const body: Body<Extra> = [];
    this.region = body;
    this.nesting++;
    write();
    this.nesting--;
    this.region = outer;
    return body;
  }

  branch(test: Variable, yes: () => void, no: () => void = nothing): void {
    this.emit({ op: "if", test, yes: this.nested(yes), no: this.nested(no) });
  }

  enclose(op: "block" | "loop", write: (label: Label) => void): void {
    const label = this.openLabels++;
    const body = this.nested(() => write(label));
    this.openLabels--;
    this.emit({ op, body });
  }

  breakTo(label: Label): void {
    this.emit({ op: "break", depth: this.openLabels - 1 - label });
  }

  bailUnless(test: Variable): void {
    this.branch(test, nothing, () => this.emit({ op: "bail" }));
  }
}
