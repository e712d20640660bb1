import { runJob } from "./job.js";

/** Runs the job with the setup in the page's address, and posts the report to the page's server. */
export async function reportToServer(counters) {
  const violations = [];
  addEventListener("securitypolicyviolation", (event) => violations.push(event.blockedURI));
  const setup = JSON.parse(new URLSearchParams(location.search).get("setup"));
  const report = await runJob(counters, setup).catch((error) => ({ failure: `${error}\n${error.stack}` }));
  // Violations are announced in a later task.
  await new Promise((resolve) => setTimeout(resolve, 200));
  const body = JSON.stringify({ ...report, violations, isIsolated: crossOriginIsolated });
  await fetch("/report", { method: "POST", body });
}
