export { fillRandomDoubles, fillRandomInts, fillRandomLongs } from "./random";
export { fillIntRange, fillLinspace, fillLongRange } from "./ranges";
