// Opens a bundle of test/hosts/page.js in a real browser, and gives the report that it posts.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { chromium } from "playwright";
import { chromiumOptions, findFirefox } from "./find-browser.js";

const PAGE = '<!doctype html><title>job</title><script type="module" src="/page.js"></script>';
const LONGEST_VISIT_MS = 100_000;
/** These keep a new profile from calling out. */
const FIREFOX_PREFERENCES = {
  "network.dns.disabled": true,
  "network.trr.mode": 5,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
  "datareporting.policy.dataSubmissionEnabled": false,
};

/** Each browser opens an address, and gives the function that closes it. */
export async function inChromium(address, fail) {
  const browser = await chromium.launch(chromiumOptions());
  const page = await browser.newPage();
  page.on("pageerror", fail);
  page.goto(address, { waitUntil: "commit" }).catch(fail);
  return () => browser.close();
}

/** Playwright drives only its own build of Firefox, so this one is started by hand. */
export async function inFirefox(address, fail) {
  const profile = mkdtempSync(join(tmpdir(), "madhava-firefox-"));
  const lines = Object.entries(FIREFOX_PREFERENCES).map(
    ([name, value]) => `user_pref("${name}", ${value});\n`,
  );
  writeFileSync(join(profile, "user.js"), lines.join(""));
  const args = ["--headless", "--no-remote", "--profile", profile, address];
  const firefox = spawn(findFirefox(), args, { stdio: "ignore", env: { ...process.env, HOME: profile } });
  const exit = once(firefox, "exit").then(
    ([code]) => fail(new Error(`Firefox ended with code ${code}`)),
    fail,
  );
  return async () => {
    firefox.kill();
    await exit;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  };
}

/** Only the page and its one script are served, so the package has no other file to find. */
export async function visit(open, script, headers, setup = {}) {
  let succeed, fail;
  const posted = new Promise((resolve, reject) => {
    [succeed, fail] = [resolve, reject];
  });
  const server = createServer((request, response) => {
    const send = (type, body) => response.writeHead(200, { ...headers, "Content-Type": type }).end(body);
    if (request.url === "/report")
      json(request)
        .then(succeed, fail)
        .then(() => response.end());
    else if (request.url === "/page.js") send("text/javascript; charset=utf-8", script);
    else if (request.url.startsWith("/?")) send("text/html", PAGE);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const query = new URLSearchParams({ setup: JSON.stringify(setup) });
  const timer = setTimeout(() => fail(new Error("the page sent no report")), LONGEST_VISIT_MS);
  let close;
  try {
    close = await open(`http://127.0.0.1:${server.address().port}/?${query}`, fail);
    const report = await posted;
    if (report.failure !== undefined) throw new Error(report.failure);
    return report;
  } finally {
    clearTimeout(timer);
    await close?.();
    server.close();
  }
}
