import { decode } from "../parallel/codec.js";
import type { Execution, Executor, PartialResult, Partition } from "../parallel/executor.js";
import type { Job } from "../parallel/job.js";
import { describe, IllegalStateError } from "../util/errors.js";
import { checkQueueName, checkUrl, DEFAULT_QUEUE } from "./connection.js";
import { Courier } from "./courier.js";
import { type Envelope, envelopeFor } from "./format.js";

/** The options of {@link bullmqExecutor}. */
export interface BullmqOptions {
  /** A `redis://` or `rediss://` URL, options for ioredis, or an ioredis client, which stays yours to close. */
  connection: string | object;
  /** The queue that `madhava-worker --queue` serves. The default is `"madhava"`. */
  queue?: string;
}

/** An {@link Executor} whose partitions are BullMQ jobs. Several terminals may use it at once. */
export interface BullmqExecutor extends Executor {
  /** Rejects the terminals in progress, removes their jobs and disconnects, which lets the process end. */
  close(): Promise<void>;
}

/** Long enough to hide the trips to Redis, and short enough to lose little with a worker. */
const PARTITION_MS = 500;
const LEAST_IN_FLIGHT = 8;
const MOST_IN_FLIGHT = 1024;

class QueueExecution implements Execution {
  readonly partitionMs = PARTITION_MS;
  private readonly courier: Courier;
  private readonly envelope: Envelope;
  private readonly open: Set<QueueExecution>;
  private readonly rejections = new Set<(error: Error) => void>();

  constructor(courier: Courier, envelope: Envelope, open: Set<QueueExecution>) {
    this.courier = courier;
    this.envelope = envelope;
    this.open = open.add(this);
  }

  /** A job waits for each one that runs, so the number doubles until all workers are busy. */
  get concurrency(): number {
    return Math.min(MOST_IN_FLIGHT, Math.max(LEAST_IN_FLIGHT, 2 * this.courier.running));
  }

  async run({ start, end, limitMs }: Partition): Promise<PartialResult> {
    const isWanted = (): boolean => this.open.has(this);
    if (!isWanted()) throw closedError();
    const data = { ...this.envelope, start, end, limitMs: Math.ceil(limitMs) };
    let rejection = (_error: Error): void => {};
    try {
      const returned = await new Promise((resolve, reject) => {
        rejection = reject;
        this.rejections.add(reject);
        this.courier.post({ data, isWanted, resolve, reject });
      });
      return decode(returned) as PartialResult;
    } finally {
      this.rejections.delete(rejection);
    }
  }

  close(): void {
    this.open.delete(this);
  }

  interrupt(): void {
    this.close();
    for (const reject of this.rejections) reject(closedError());
  }
}

const closedError = (): Error => new IllegalStateError("bullmqExecutor: the executor has been closed");

function checkOptions(options: BullmqOptions): void {
  if (typeof options !== "object" || options === null) {
    throw new TypeError(
      `bullmqExecutor: options must be an object with a connection, not ${describe(options)}`,
    );
  }
  const { connection, queue = DEFAULT_QUEUE, ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown !== undefined)
    throw new TypeError(`bullmqExecutor: unknown option ${unknown}; pass { connection, queue }`);
  checkQueueName("bullmqExecutor", queue);
  if (typeof connection === "string") checkUrl("bullmqExecutor", connection);
  else if (typeof connection !== "object" || connection === null) {
    throw new TypeError(
      `bullmqExecutor: connection must be a URL, ioredis options or an ioredis client, not ${describe(connection)}`,
    );
  }
}

/**
 * An executor that spreads a pipeline over the `madhava-worker` processes of a queue. It connects on
 * first use. The result has the same bits as a local one.
 *
 * @example
 * const executor = bullmqExecutor({ connection: "redis://queue-host:6379" });
 * await LongStream.range(1, 1e13).mapToDouble((n) => 1 / Number(n)).async({ executor }).sum();
 * await executor.close();
 */
export function bullmqExecutor(options: BullmqOptions): BullmqExecutor {
  checkOptions(options);
  const courier = new Courier(options.connection, options.queue ?? DEFAULT_QUEUE);
  const open = new Set<QueueExecution>();
  let isClosed = false;
  return {
    open(job) {
      if (isClosed) throw closedError();
      try {
        return new QueueExecution(courier, envelopeFor(job as Job), open);
      } catch (cause) {
        throw new Error(`bullmqExecutor: this pipeline cannot be sent: ${(cause as Error).message}`, {
          cause,
        });
      }
    },
    close() {
      isClosed = true;
      for (const execution of open) execution.interrupt();
      return courier.close();
    },
  };
}
