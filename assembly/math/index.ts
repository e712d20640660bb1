// The functions of `fastMath()`, on two doubles at a time. A lane's result never depends on the other
// lane. This is the only module with static data: another's would take the same addresses.
import { fillTables } from "./tables";
import { fillRows } from "./trigonometry";

export { exp } from "./exp";
export { log } from "./log";
export { pow } from "./pow";
export { cos, sin } from "./trigonometry";

fillTables();
fillRows();
