#!/usr/bin/env node
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { parseArgs } from "node:util";
import { supplyBuiltins } from "../parallel/host.js";
import { checkQueueName, checkUrl, DEFAULT_QUEUE } from "./connection.js";
import { FORMAT_VERSION } from "./format.js";
import { type ServeOptions, serve } from "./serve.js";

const MOST_THREADS = 256;
const USAGE_ERROR = 2;

const HELP = `Usage: madhava-worker --redis URL [--queue NAME] [--threads N]

Runs the jobs that bullmqExecutor() from madhava/bullmq puts on a queue (format version ${FORMAT_VERSION}).

  --redis URL    redis://[user:password@]host:port[/db], or rediss:// for TLS
  --queue NAME   the queue to serve (default: ${DEFAULT_QUEUE})
  --threads N    how many jobs to run at once (default: one for each core)
  -h, --help     show this text

SIGTERM or SIGINT lets the running jobs finish. A second signal ends the worker at once.`;

const log = (line: string): void => console.error(`madhava-worker: ${line}`);

/** Undefined asks for the help text. */
function readArguments(): ServeOptions | undefined {
  const { values } = parseArgs({
    options: {
      redis: { type: "string" },
      queue: { type: "string" },
      threads: { type: "string" },
      help: { type: "boolean", short: "h" },
    },
  });
  if (values.help) return undefined;
  const { redis: url, queue = DEFAULT_QUEUE } = values;
  if (url === undefined) throw new Error("--redis URL is required");
  checkUrl("--redis", url);
  checkQueueName("--queue", queue);
  const threads = Number(values.threads ?? Math.min(availableParallelism(), MOST_THREADS));
  if (!Number.isInteger(threads) || threads < 1 || threads > MOST_THREADS) {
    throw new Error(`--threads must be a whole number from 1 to ${MOST_THREADS}, not ${values.threads}`);
  }
  return { url, queue, threads, log };
}

/** Resolves at the first signal, and leaves the next to end the process as usual. */
function firstSignal(): Promise<void> {
  return new Promise((resolve) => {
    const onSignal = (): void => {
      process.off("SIGTERM", onSignal).off("SIGINT", onSignal);
      resolve();
    };
    process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  });
}

async function main(): Promise<number> {
  let options: ServeOptions | undefined;
  try {
    options = readArguments();
  } catch (error) {
    log(`${(error as Error).message}\nTry madhava-worker --help.`);
    return USAGE_ERROR;
  }
  if (options === undefined) {
    console.log(HELP);
    return 0;
  }
  supplyBuiltins(createRequire(import.meta.url));
  const signal = firstSignal();
  try {
    const stop = await serve(options);
    await signal;
    log("finishing the running jobs");
    await stop();
    return 0;
  } catch (error) {
    log((error as Error).message);
    return 1;
  }
}

process.exit(await main());
