import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

function findProgram(variable, names) {
  const folders = process.env.PATH.split(delimiter);
  const candidates = names.flatMap((name) => folders.map((folder) => join(folder, name)));
  const path = process.env[variable] ?? candidates.find((candidate) => existsSync(candidate));
  if (path === undefined) throw new Error(`${names[0]} is not on the PATH; install it, or set ${variable}`);
  return path;
}

export const findFirefox = () => findProgram("FIREFOX", ["firefox-esr", "firefox"]);

/** Playwright's options for the Chromium that is installed. It can reach this machine only. */
export const chromiumOptions = () => ({
  executablePath: findProgram("CHROMIUM", ["chromium", "chromium-browser", "google-chrome"]),
  args: [
    "--disable-gpu",
    "--disable-quic",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
  ],
});
