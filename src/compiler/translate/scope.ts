import { refuse } from "./refusal.js";
import type { Operand, Translation } from "./translation.js";

export interface Local {
  readonly name: string;
  readonly isConstant: boolean;
  /** The IR body that the declaration is in. */
  readonly region: object;
  /** False between the start of a block and the `let` or `const`, where JavaScript throws on any use. */
  isReached: boolean;
  operand: Operand | undefined;
}

/** The names of one function or block. */
export class Scope {
  private readonly locals = new Map<string, Local>();

  constructor(
    readonly translation: Translation,
    private readonly outer?: Scope,
  ) {}

  inner(): Scope {
    return new Scope(this.translation, this);
  }

  find(name: string): Local | undefined {
    return this.locals.get(name) ?? this.outer?.find(name);
  }

  /** Declaring a name again, as `var` may, changes nothing. */
  declare(name: string, keyword: string): Local {
    const local = this.locals.get(name) ?? {
      name,
      isConstant: keyword === "const",
      region: this.translation.builder.region,
      isReached: keyword === "var",
      operand: undefined,
    };
    this.locals.set(name, local);
    return local;
  }

  read(local: Local): Operand {
    const { builder, assigned } = this.translation;
    const { operand } = local;
    if (operand === undefined || assigned?.has(local) === false) {
      refuse(`may read \`${local.name}\` before it has a value`);
    }
    // The copy keeps its value if the rest of the expression assigns to the local.
    return typeof operand === "number" && !local.isConstant ? builder.copy(operand) : operand;
  }

  write(local: Local, value: Operand): void {
    const { builder, assigned } = this.translation;
    const { operand, name } = local;
    // Outside branches and loops a local can move to a new variable, which has a range of its own.
    if (operand === undefined || local.region === builder.region) {
      local.operand = typeof value === "number" && !local.isConstant ? builder.copy(value) : value;
    } else if (typeof operand !== "number" || typeof value !== "number") {
      refuse(`assigns an array, object or function to \`${name}\` in a branch or loop`);
    } else if (builder.types[operand] !== builder.types[value]) {
      refuse(
        `\`${name}\` holds a ${builder.types[operand]} and then a ${builder.types[value]}; keep to one type`,
      );
    } else builder.assign(operand, value);
    local.isReached = true;
    assigned?.add(local);
  }
}
