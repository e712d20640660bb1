const { runJob } = require("./job.cjs");
const { counters } = require("./node_modules/madhava/dist/node/counters.cjs");

runJob(counters).then((report) => console.log(JSON.stringify(report)));
