import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { JobsOptions, Queue } from "bullmq";
import { Connection } from "./connection.js";
import { loadPeers } from "./peers.js";

/** A job that is, or is about to be, in Redis. */
export interface Parcel {
  readonly data: object;
  /** False once its terminal has ended. It is then removed instead of answered. */
  isWanted(): boolean;
  resolve(returned: unknown): void;
  reject(error: Error): void;
}

interface Line {
  readonly connection: Connection;
  readonly queue: Queue;
}

const POLL_MS = 20;
/** Jobs can vanish, as when Redis restarts without persistence. This often, they are looked for. */
const AUDIT_MS = 3000;
/** A running job cannot be removed. It usually ends well within this. */
const CLOSING_MS = 5000;
/** The caller removes its jobs. Workers remove those of a caller that has died, after an hour. */
const ORPHAN = { age: 3600 };
const JOB_OPTIONS: JobsOptions = {
  attempts: 3,
  stackTraceLimit: 0,
  removeOnComplete: ORPHAN,
  removeOnFail: ORPHAN,
};

/**
 * Takes jobs to a queue and their results back. It polls instead of reading BullMQ's event stream:
 * a reconnection then loses nothing, and the stream, which would keep every result, can stay empty.
 */
export class Courier {
  /** How many jobs of the queue were running at the last look, whoever had added them. */
  running = 0;
  private readonly target: string | object;
  private readonly queueName: string;
  private readonly unsent: Parcel[] = [];
  private readonly sent = new Map<string, Parcel>();
  private line: Line | undefined;
  private rounds: Promise<void> | undefined;
  private closeBy = Infinity;

  constructor(target: string | object, queueName: string) {
    this.target = target;
    this.queueName = queueName;
  }

  post(parcel: Parcel): void {
    this.unsent.push(parcel);
    this.rounds ??= this.makeRounds();
  }

  /** Removes what it can of its jobs, none of which may be wanted any more, and disconnects. */
  async close(): Promise<void> {
    this.closeBy = Math.min(this.closeBy, performance.now() + CLOSING_MS);
    await this.rounds;
    this.hangUp();
  }

  private async connect(): Promise<Line> {
    const peers = await loadPeers();
    const connection = new Connection(peers, this.target);
    const options = { connection: connection.client, streams: { events: { maxLen: 0 } } };
    const queue = new peers.bullmq.Queue(this.queueName, options);
    queue.on("error", (error) => connection.noteError(error));
    this.line = { connection, queue };
    await connection.answered(queue.waitUntilReady());
    return this.line;
  }

  private hangUp(): void {
    this.line?.queue.close().catch(() => {});
    this.line?.connection.close();
    this.line = undefined;
  }

  private async makeRounds(): Promise<void> {
    try {
      const line = await (this.line ?? this.connect());
      let auditAt = performance.now() + AUDIT_MS;
      while (this.unsent.length + this.sent.size > 0 && performance.now() < this.closeBy) {
        await line.connection.answered(this.send(line.queue));
        const arrived = await line.connection.answered(this.receive(line.queue));
        await line.connection.answered(this.withdraw(line.queue));
        if (performance.now() > auditAt) {
          await line.connection.answered(this.audit(line.queue));
          auditAt = performance.now() + AUDIT_MS;
        }
        await sleep(arrived > 0 ? 1 : POLL_MS);
      }
    } catch (cause) {
      const error = new Error(`bullmqExecutor: ${(cause as Error).message}`, { cause });
      for (const parcel of [...this.unsent.splice(0), ...this.sent.values()]) parcel.reject(error);
      this.sent.clear();
      this.hangUp();
    }
    this.rounds = undefined;
  }

  private async send(queue: Queue): Promise<void> {
    const wanted = this.unsent.splice(0).filter((parcel) => parcel.isWanted());
    const jobs = wanted.map((parcel) => {
      const jobId = randomUUID();
      this.sent.set(jobId, parcel);
      return { name: "partition", data: parcel.data, opts: { ...JOB_OPTIONS, jobId } };
    });
    if (jobs.length > 0) await queue.addBulk(jobs);
  }

  /** An id is answered once and forgotten, so a job that ran twice counts once. Returns how many came. */
  private async receive(queue: Queue): Promise<number> {
    const [finished, running] = await Promise.all([
      queue.getRanges(["completed", "failed"], 0, -1),
      queue.getActiveCount(),
    ]);
    this.running = running;
    const ours = finished.filter((id) => this.sent.has(id));
    await Promise.all(
      ours.map(async (id) => {
        const job = await queue.getJob(id);
        if (job === undefined) return;
        await this.remove(queue, id);
        const parcel = this.sent.get(id);
        this.sent.delete(id);
        if (job.returnvalue) parcel?.resolve(job.returnvalue);
        else parcel?.reject(new Error(`bullmqExecutor: a worker failed the job: ${job.failedReason}`));
      }),
    );
    return ours.length;
  }

  /** False if a worker holds the job. */
  private async remove(queue: Queue, id: string): Promise<boolean> {
    const [removed] = await Promise.all([queue.remove(id), queue.trimEvents(0)]);
    return removed === 1;
  }

  private async withdraw(queue: Queue): Promise<void> {
    const unwanted = [...this.sent].filter(([, parcel]) => !parcel.isWanted());
    await Promise.all(unwanted.map(async ([id]) => (await this.remove(queue, id)) && this.sent.delete(id)));
  }

  private async audit(queue: Queue): Promise<void> {
    await Promise.all(
      [...this.sent].map(async ([id, parcel]) => {
        if ((await queue.getJobState(id)) === "unknown" && this.sent.delete(id)) this.unsent.push(parcel);
      }),
    );
  }
}
