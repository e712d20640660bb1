/** Below this many elements, looking up a generated loop costs more than it saves. */
export const BLOCK_FROM = 384;

/** Below this many elements, even a module that is already compiled does not repay its set-up. */
export const COMPILED_FROM = 768;

/** A `flatMap` gets a loop made for its inner streams once it has seen this many. */
export const INNER_LOOP_FROM = 64;

/** A pipeline is first compiled once its runs have had this many elements between them. */
export const FIRST_COMPILE_FROM = 65536;

/** Bigint arithmetic in JavaScript is about this much slower, so it repays compiling that much sooner. */
export const BIGINT_WEIGHT = 8;
