import type { Kind } from "../plan/kinds.js";
import { requireStorable } from "../plan/limits.js";
import type { Plan } from "../plan/plan.js";
import { privateArraySource } from "../plan/sources.js";
import { enter } from "../plan/values.js";
import { IllegalStateError } from "../util/errors.js";

/** Gathers elements one by one, then becomes a stream. */
export class Builder<T, S> {
  private readonly kind: Kind;
  private readonly create: (plan: Plan) => S;
  private values: unknown[] | undefined = [];

  /** @internal */
  constructor(kind: Kind, create: (plan: Plan) => S) {
    this.kind = kind;
    this.create = create;
  }

  private open(operation: string): unknown[] {
    if (this.values === undefined)
      throw new IllegalStateError(`${operation}: the stream has already been built`);
    return this.values;
  }

  /** Adds an element. */
  accept(value: T): void {
    this.add(value);
  }

  /** Adds an element, and returns the builder for chaining. */
  add(value: T): this {
    const values = this.open("builder.add");
    requireStorable("builder.add", "object", values.length + 1);
    values.push(enter(this.kind, value, "builder.add"));
    return this;
  }

  /** The stream of the elements added. The builder cannot be used afterwards. */
  build(): S {
    const values = this.open("builder.build");
    this.values = undefined;
    return this.create(privateArraySource(this.kind, "builder", values));
  }
}
