import { expect, test } from "vitest";
import { examplesOf, needsRedis, PAGES, runExample } from "../docs/examples.js";
import { startCluster } from "./cluster.js";

test("the manual's examples that need Redis give what they show", async () => {
  const examples = PAGES.flatMap(examplesOf).filter(needsRedis);
  expect(examples.length).toBeGreaterThan(0);
  const { redis } = await startCluster(2);
  for (const { code } of examples) await runExample(code, { REDIS_URL: redis.url });
});
