// Kernels take at most 8192 elements, at least one, and may overwrite 128 bytes past the last.
export { sumDoubles } from "./double-sum";
export { doubleExtremes, intExtremes, longExtremes } from "./extremes";
export { binDoubles, binInts, binLongs } from "./histogram";
export { sumInts, sumLongs } from "./integer-sums";
export { squareDoubles, sumIntSquares, sumLongSquares } from "./squares";
