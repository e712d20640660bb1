/** Below this many elements, looking up a generated loop costs more than it saves. */
export const BLOCK_FROM = 128;

/** Below this many elements, even a module that is already compiled does not repay its set-up. */
export const COMPILED_FROM = 8192;

/** A `flatMap` gets a loop made for its inner streams once it has seen this many. */
export const INNER_LOOP_FROM = 64;
