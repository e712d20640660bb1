import type { Downstream, Gatherer } from "../collect/gatherer.js";
import type { Callback } from "../plan/plan.js";
import { enter } from "../plan/values.js";
import { IllegalStateError } from "../util/errors.js";
import { isSatisfied, type Link } from "./chain.js";
import { push } from "./scalar.js";

interface Expansion {
  isOpen: boolean;
  readonly emit: Callback;
}

let userPushes = 0;

/** True inside a push by a mapper or gatherer, which may catch an error from downstream and go on. */
export const isErrorCatchable = (): boolean => userPushes > 0;

function pushForUser(link: Link, value: unknown): boolean {
  userPushes++;
  try {
    return push(link.next, value);
  } finally {
    userPushes--;
  }
}

function startExpansion(link: Link): Expansion {
  const { kind, name } = link.stage;
  const emit = (value: unknown): void => {
    if (!expansion.isOpen)
      throw new IllegalStateError(`${name}: the consumer was called after its mapper returned`);
    pushForUser(link, enter(kind, value, name));
  };
  const expansion = { isOpen: false, emit: Object.assign(emit, { accept: emit }) };
  return expansion;
}

/** `mapMulti`: the mapper passes elements downstream itself, and as in Java it cannot be stopped midway. */
export function expand(link: Link, value: unknown): boolean {
  link.value ??= startExpansion(link);
  const expansion = link.value as Expansion;
  const mapper = link.stage.fn as Callback;
  expansion.isOpen = true;
  try {
    mapper(value, expansion.emit);
  } finally {
    expansion.isOpen = false;
  }
  return !isSatisfied(link.next);
}

interface Gathering {
  readonly state: unknown;
  readonly integrate: (state: unknown, element: unknown, downstream: Downstream<unknown>) => unknown;
  readonly finish: (state: unknown, downstream: Downstream<unknown>) => unknown;
  readonly downstream: Downstream<unknown>;
}

function gatheringOf(link: Link): Gathering {
  if (link.value === undefined) {
    const gatherer = link.stage.value as Gatherer<unknown, unknown, unknown>;
    const isRejecting = (): boolean => isSatisfied(link.next);
    link.value = {
      state: gatherer.initializer()(),
      integrate: gatherer.integrator(),
      finish: gatherer.finisher(),
      downstream: { isRejecting, push: (element) => !isRejecting() && pushForUser(link, element) },
    } satisfies Gathering;
  }
  return link.value as Gathering;
}

export function gather(link: Link, value: unknown): boolean {
  const { integrate, state, downstream } = gatheringOf(link);
  if (link.count !== 0 && integrate(state, value, downstream) === false) link.count = 0;
  return !isSatisfied(link);
}

/** Tells the gatherers from `head` up to `tail` that their input has ended. */
export function finishGatherers(head: Link, tail: Link): void {
  for (let link = head; link !== tail; link = link.next) {
    if (link.stage.op !== "gather") continue;
    const { finish, state, downstream } = gatheringOf(link);
    finish(state, downstream);
  }
}
