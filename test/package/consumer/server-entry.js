import { runJob } from "./job.js";
import { counters } from "./node_modules/madhava/dist/esm/util/counters.js";

runJob(counters).then((report) => console.log(JSON.stringify(report)));
