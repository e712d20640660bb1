import { counters } from "./node_modules/madhava/dist/esm/util/counters.js";
import { reportToServer } from "./page.js";

reportToServer(counters);
