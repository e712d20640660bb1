import type { Redis, RedisOptions } from "ioredis";
import { describe } from "../util/errors.js";
import type { Peers } from "./peers.js";

export const DEFAULT_QUEUE = "madhava";

const RECONNECT_MS = 250;
// Waiting is counted in ticks, since time also passes while this thread is too busy to listen.
const TICK_MS = 250;
const TICKS_TO_ANSWER = 20;

export function checkQueueName(operation: string, name: unknown): void {
  if (typeof name === "string" && /^[^:]+$/.test(name)) return;
  throw new TypeError(`${operation}: queue must be a name with no colon in it, not ${describe(name)}`);
}

/** The message leaves the URL out, since it may hold a password. */
export function checkUrl(operation: string, url: string): void {
  if (/^rediss?:\/\/[^/]/.test(url) && URL.canParse(url)) return;
  throw new TypeError(`${operation}: the Redis URL must look like redis://host:port or rediss://host:port`);
}

/** A Redis client whose failures come as errors within seconds. BullMQ by itself would wait for ever. */
export class Connection {
  readonly client: Redis;
  private readonly isOwn: boolean;
  private lastError: Error | undefined;

  /** `target` is a URL, options for ioredis, or a client that stays its owner's to close. */
  constructor({ Redis }: Peers, target: string | object) {
    this.isOwn = typeof (target as Redis).duplicate !== "function";
    if (!this.isOwn) {
      this.client = target as Redis;
      return;
    }
    const { url, ...given } = (typeof target === "string" ? { url: target } : target) as { url?: string };
    const options = {
      retryStrategy: () => RECONNECT_MS,
      ...given,
      maxRetriesPerRequest: null,
    } satisfies RedisOptions;
    this.client = url === undefined ? new Redis(options) : new Redis(url, options);
    this.client.on("error", (error) => this.noteError(error));
    this.client.on("ready", () => this.noteError(undefined));
  }

  noteError(error: Error | undefined): void {
    this.lastError = error;
  }

  /** Where the server is, without any password. */
  get address(): string {
    const { path, host, port } = this.client.options ?? {};
    return path ?? (host === undefined ? "the given connection" : `${host}:${port}`);
  }

  /** Settles as `request` does, or rejects once Redis has been silent for five seconds. */
  answered<Answer>(request: Promise<Answer>): Promise<Answer> {
    return new Promise((resolve, reject) => {
      let ticks = 0;
      const timer = setInterval(() => {
        if (++ticks < TICKS_TO_ANSWER) return;
        clearInterval(timer);
        const cause = this.lastError;
        const detail = cause?.message || (cause as { code?: string } | undefined)?.code || "no answer";
        reject(new Error(`cannot reach Redis at ${this.address} (${detail})`, { cause }));
      }, TICK_MS);
      request.then(resolve, reject).finally(() => clearInterval(timer));
    });
  }

  close(): void {
    if (this.isOwn) this.client.disconnect();
  }
}
