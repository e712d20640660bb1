import type { Machine, Register, Statement } from "./machine.js";

function readsOf(statement: Statement): (Register | undefined)[] {
  if ("args" in statement) return statement.args;
  if (statement.op === "load") return [statement.base, statement.index];
  if (statement.op === "if") return [statement.test];
  if (statement.op === "save") return [statement.from, statement.to];
  return "from" in statement ? [statement.from] : [];
}

/** Removes what has no bearing on the output, the state or the bails. Loops stay: one might never end. */
export function prune({ types, constants, fields, body }: Machine): Machine {
  const live = new Set<Register | undefined>();

  function kept(statement: Statement): Statement | undefined {
    if (statement.op === "if") {
      const [no, yes] = [sweep(statement.no), sweep(statement.yes)];
      return [...yes, ...no].some(({ op }) => op !== "rare") ? { ...statement, yes, no } : undefined;
    }
    if ("body" in statement) return { ...statement, body: sweep(statement.body) };
    return !("to" in statement) || statement.op === "save" || live.has(statement.to) ? statement : undefined;
  }

  function sweep(statements: Statement[]): Statement[] {
    const result: Statement[] = [];
    for (let i = statements.length - 1; i >= 0; i--) {
      const statement = kept(statements[i]);
      if (statement === undefined) continue;
      result.push(statement);
      for (const register of readsOf(statement)) live.add(register);
    }
    return result.reverse();
  }

  // In a loop, a register may be read above the statement that writes it.
  let pruned: Statement[];
  let before: number;
  do {
    before = live.size;
    pruned = sweep(body);
  } while (live.size > before);
  return {
    types,
    constants: new Map([...constants].filter(([register]) => live.has(register))),
    fields: fields.filter(({ register }) => live.has(register)),
    body: pruned,
  };
}
