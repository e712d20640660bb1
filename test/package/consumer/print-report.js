import { runJob } from "./job.js";
import { counters } from "./node_modules/madhava/dist/node/counters.mjs";

console.log(JSON.stringify(await runJob(counters)));
