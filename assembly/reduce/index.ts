// Kernels take at most 8192 elements, at least one, and may overwrite 128 bytes past the last.

export { narrowMoments } from "./double-moments";
export { squareDoubles } from "./double-squares";
export { sumDoubles } from "./double-sum";
export { doubleExtremes, intExtremes, longExtremes } from "./extremes";
export { binDoubles, binInts, binLongs } from "./histogram";
export { sumIntSquares, sumLongSquares } from "./integer-squares";
export { sumInts, sumLongs } from "./integer-sums";
