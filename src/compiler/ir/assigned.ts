/** What is sure to have a value at one point of a body; undefined where no path leads. */
export type Assigned<Name> = Set<Name> | undefined;

/** What is assigned where two paths meet. */
export const common = <Name>(a: Assigned<Name>, b: Assigned<Name>): Assigned<Name> =>
  a && b ? new Set([...a].filter((name) => b.has(name))) : (a ?? b);
