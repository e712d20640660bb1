export { fillIntRange, fillLinspace, fillLongRange } from "./ranges";
