// Random well-typed lambdas, as source text. All of them are in the language that compiles.
import { BIGINTS, DOUBLES, INTS, literal } from "./values.js";

const EXACT_MATH = ["abs", "sqrt", "floor", "ceil", "trunc", "round", "sign", "fround", "clz32"];
const HOST_MATH =
  "sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh exp expm1 log log1p log2 log10 cbrt".split(
    " ",
  );
const COMPARISONS = ["<", "<=", ">", ">=", "===", "!==", "==", "!="];
export const NUMBER_ARRAYS = ["i8", "u8", "i32", "u32", "f32", "f64"];

export class Grammar {
  /** `locals` is a list of `{ name, type, isFixed }`. With `isBound`, the lambda reads `v`. */
  constructor(chance, locals, isBound) {
    Object.assign(this, { chance, locals, isBound, names: 0, loops: 0 });
    // Most lambdas leave out the features that need scalar code, so that vector code is tested as much.
    this.isPlain = chance.is(0.6);
    this.hasBigints = locals.some(({ type }) => type === "bigint") || chance.is(0.2);
  }

  local(type, isAssigned) {
    const fitting = this.locals.filter((local) => local.type === type && !(isAssigned && local.isFixed));
    return this.chance.pick(fitting)?.name;
  }

  leaf(type) {
    const { chance } = this;
    const local = this.local(type);
    if (local !== undefined && chance.is(0.6)) return local;
    if (this.isBound && chance.is(0.3))
      return chance.pick({ number: ["v.k", "v.h", "v.i8.length"], bigint: ["v.m"], boolean: ["v.on"] }[type]);
    if (type === "boolean") return chance.pick(["true", "false"]);
    if (type === "bigint")
      return literal(chance.is(0.5) ? BigInt(chance.below(12) - 2) : chance.pick(BIGINTS));
    if (chance.is(0.03)) return chance.pick(["Math.PI", "Number.EPSILON", "Number.MAX_SAFE_INTEGER"]);
    return literal(
      chance.oneOf(
        () => chance.below(12) - 2,
        () => chance.below(1000),
        () => chance.pick(INTS),
        () => chance.pick(DOUBLES),
      ),
    );
  }

  element(arrays, n) {
    const { chance } = this;
    const index = chance.oneOf(
      () => `${n()} & 15`,
      n,
      () => `${this.leaf("number")} + ${chance.below(5) - 2}`,
    );
    return `v.${chance.pick(arrays)}[${index}]`;
  }

  number(n, b, t) {
    const { chance } = this;
    const makers = [
      () => `${n()} ${chance.pick(["+", "-", "*"])} ${n()}`,
      () => `${n()} ${chance.pick(["+", "-", "*", "/", "%", "%"])} ${this.leaf("number")}`,
      () => `${n()} ${chance.pick(["/", "%"])} ${n()}`,
      () => `${n()} ${chance.pick(["&", "|", "^"])} ${n()}`,
      () =>
        `${n()} ${chance.pick(["<<", ">>", ">>>", "|"])} ${this.isPlain ? chance.pick([0, 0, 1, 5, 16, 31, 33]) : n()}`,
      () => `${chance.pick(["-", "+", "~"])}${n()}`,
      () => `Math.${chance.pick(EXACT_MATH)}(${n()})`,
      () => `Math.${chance.pick(["min", "max", "imul"])}(${n()}, ${n()})`,
      () => chance.pick([`${n()} ** 2`, `(-1) ** ${n()}`, `+${t()}`, `${t()} * ${n()}`]),
      () => chance.pick([`${n()} ${chance.pick(["&&", "||", "??"])} ${n()}`, `${t()} && ${n()} || ${n()}`]),
    ];
    if (this.hasBigints) makers.push(() => `Number(${b()})`);
    if (this.isBound)
      makers.push(
        () => this.element(NUMBER_ARRAYS, n),
        () => `v.helper(${n()})`,
      );
    if (!this.isPlain) {
      makers.push(() =>
        chance.oneOf(
          () => `Math.${chance.pick(HOST_MATH)}(${n()})`,
          () => `Math.${chance.pick(["pow", "atan2", "hypot"])}(${n()}, ${n()})`,
          () => `${n()} ** ${n()}`,
          () => `Math.${chance.pick(["hypot", "max"])}(${n()}, ${n()}, ${n()})`,
        ),
      );
    }
    return chance.oneOf(...makers);
  }

  /** Squaring a bigint again and again would keep the real callback busy for minutes. */
  factor(text) {
    return this.loops > 0 ? `BigInt.asIntN(64, ${text})` : text;
  }

  bigint(n, b, t) {
    const { chance } = this;
    const count = () =>
      this.isPlain || chance.is(0.5) ? `${chance.pick([0, 1, 5, 31, 33, 63, 64])}n` : `(${b()} % 70n)`;
    const bits = () =>
      chance.is(0.9)
        ? chance.pick([64, 64, 64, 63, 32, 8, 1, 0])
        : `(${this.locals.find(({ type }) => type === "number")?.name ?? 5} & 127) % 65`;
    const makers = [
      () => `${b()} ${chance.pick(["+", "-"])} ${b()}`,
      () => `${b()} * ${this.factor(b())}`,
      () => `${b()} ${chance.pick(["/", "%"])} ${chance.is(0.5) ? b() : this.leaf("bigint")}`,
      () => `${b()} ${chance.pick(["&", "|", "^"])} ${b()}`,
      () => `${b()} ${chance.pick(["<<", ">>"])} ${count()}`,
      () => `${chance.pick(["-", "~"])}${b()}`,
      () => `BigInt.${chance.pick(["asIntN", "asUintN"])}(${bits()}, ${b()})`,
      () =>
        `BigInt(${chance.oneOf(
          n,
          t,
          () => `${n()} | 0`,
          () => `Math.floor(${n()})`,
        )})`,
      () =>
        chance.pick([
          `BigInt.asIntN(64, ${b()}) ** ${chance.below(4)}n`,
          `${b()} || ${b()}`,
          `BigInt.asIntN(64, ${b()}) ** (${b()} % 5n)`,
        ]),
    ];
    if (this.isBound) makers.push(() => this.element(["i64", "u64"], n));
    return chance.oneOf(...makers);
  }

  boolean(n, b, t) {
    const { chance } = this;
    const any = () => (this.hasBigints ? chance.oneOf(n, b, b) : n());
    return chance.oneOf(
      () => `${n()} ${chance.pick(COMPARISONS)} ${n()}`,
      () => `${any()} ${chance.pick(COMPARISONS)} ${any()}`,
      () => `${any()} ${chance.pick(COMPARISONS)} ${this.leaf(this.hasBigints ? "bigint" : "number")}`,
      () => `${t()} ${chance.pick(["&&", "||", "===", "<"])} ${t()}`,
      () => `!${chance.oneOf(any, t)}`,
      () =>
        `${chance.pick(["Number.isNaN", "Number.isFinite", "Number.isInteger", "Number.isSafeInteger", "isNaN", "Boolean"])}(${n()})`,
    );
  }

  expression(type, depth) {
    const { chance } = this;
    if (depth <= 0 || chance.is(0.15)) return this.leaf(type);
    const [n, b, t] = ["number", "bigint", "boolean"].map((inner) => () => this.expression(inner, depth - 1));
    const same = () => this.expression(type, depth - 1);
    if (chance.is(0.1)) return `(${chance.oneOf(t, t, n)} ? ${same()} : ${same()})`;
    const target = this.local(type, true);
    if (target !== undefined && chance.is(0.05)) {
      if (type === "boolean" || chance.is(0.4)) return `(${target} = ${same()})`;
      return `(${chance.pick([`${target}++`, `--${target}`, `${target} += ${same()}`, `${target} ||= ${same()}`])})`;
    }
    return `(${this[type](n, b, t)})`;
  }

  inScope(write) {
    const { length } = this.locals;
    const text = write();
    this.locals.length = length;
    return text;
  }

  loop(result, depth) {
    const { chance } = this;
    const [name, type] = [`i${this.names++}`, this.hasBigints && chance.is(0.2) ? "bigint" : "number"];
    const suffix = type === "bigint" ? "n" : "";
    const bound = `${chance.below(7)}${suffix}`;
    return this.inScope(() => {
      this.locals.push({ name, type, isFixed: true });
      this.loops++;
      const body = this.statements(result, depth - 1);
      this.loops--;
      return chance.pick([
        `for (let ${name} = 0${suffix}; ${name} < ${bound}; ${name}++) { ${body} }`,
        `{ let ${name} = ${bound}; while (${name}-- > 0) { ${body} } }`,
        `{ let ${name} = 0${suffix}; do { ${body} } while (++${name} < ${bound}); }`,
      ]);
    });
  }

  statement(result, depth) {
    const { chance } = this;
    const type = chance.pick(
      this.hasBigints ? ["number", "bigint", "bigint", "boolean"] : ["number", "number", "boolean"],
    );
    const test = () => this.expression("boolean", 2);
    const target = this.local(type, true);
    if (depth > 0 && chance.is(0.25))
      return `if (${test()}) { ${this.statements(result, depth - 1)} } else { ${this.statements(result, depth - 1)} }`;
    if (depth > 0 && !this.isPlain && chance.is(0.3)) return this.loop(result, depth);
    if (chance.is(0.2)) {
      const jumps = [
        `return ${this.expression(result, 2)}`,
        ...(this.loops > 0 ? ["break", "continue"] : []),
      ];
      return `if (${test()}) ${chance.is(0.05) ? 'throw new Error("thrown")' : chance.pick(jumps)};`;
    }
    if (target !== undefined && chance.is(0.6)) {
      const [operator, value] = [
        type === "boolean" ? "" : chance.pick(["", "+", "-", "*", "^"]),
        this.expression(type, 2),
      ];
      return `${target} ${operator}= ${type === "bigint" && operator === "*" ? this.factor(value) : value};`;
    }
    const [name, keyword] = [`t${this.names++}`, chance.pick(["let", "let", "const", "var"])];
    const text = `${keyword} ${name} = ${this.expression(type, 2)};`;
    this.locals.push({ name, type, isFixed: keyword === "const" });
    return text;
  }

  statements(result, depth) {
    return this.inScope(() =>
      Array.from({ length: this.chance.below(4) }, () => this.statement(result, depth)).join(" "),
    );
  }

  lambda(result) {
    const { chance } = this;
    const parameters = [...this.locals.map(({ name }) => name), ...(this.isBound ? ["v"] : [])].join(", ");
    this.hasBigints ||= result === "bigint";
    if (chance.is(0.55)) return `(${parameters}) => ${this.expression(result, 1 + chance.below(4))}`;
    const body = Array.from({ length: 1 + chance.below(4) }, () => this.statement(result, 2)).join(" ");
    const head = chance.is(0.3) ? `function (${parameters})` : `(${parameters}) =>`;
    return `${head} { ${body} return ${this.expression(result, 2)}; }`;
  }
}
