/**
 * Ready-made collectors for `Stream.collect`, with Java's names and argument order. They use no
 * `this`, so `const { groupingBy, counting } = Collectors` works.
 */
export * as Collectors from "./collectors/index.js";
