import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { tmpdir } from "node:os";

export const CLI = "dist/esm/bullmq/cli.js";

/** A loopback port that was open a moment ago, and now is not. */
export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a program, and waits until it has written `readyText`. */
async function start(command, args, readyText) {
  const child = spawn(command, args, { stdio: ["ignore", "pipe", "pipe"] });
  const exit = new Promise((resolve) => child.on("close", (code, signal) => resolve(code ?? signal)));
  const started = {
    output: "",
    /** Gives the exit code, or the signal that the program died of. */
    stop(signal = "SIGKILL") {
      child.kill(signal);
      return exit;
    },
  };
  await new Promise((resolve, reject) => {
    const read = (text) => {
      started.output += text;
      if (started.output.includes(readyText)) resolve();
    };
    child.stdout.on("data", read);
    child.stderr.on("data", read);
    child.on("error", (error) =>
      reject(new Error(`${command} cannot be started; is it installed? (${error.message})`)),
    );
    exit.then(() => reject(new Error(`${command} ended:\n${started.output}`)));
  });
  return started;
}

/** A Redis of its own, on loopback and with nothing on disk. */
export async function startRedis(wantedPort) {
  const port = wantedPort ?? (await freePort());
  const args = ["--bind", "127.0.0.1", "--port", String(port), "--save", "", "--dir", tmpdir()];
  const { stop } = await start("redis-server", args, "Ready to accept connections");
  return { port, url: `redis://127.0.0.1:${port}`, stop };
}

export function startWorker(url, args = [], nodeFlags = []) {
  return start(process.execPath, [...nodeFlags, CLI, "--redis", url, ...args], "serving queue");
}
