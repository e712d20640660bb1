export interface Peers {
  readonly bullmq: typeof import("bullmq");
  readonly Redis: typeof import("ioredis").Redis;
}

/** Loads the optional peer dependencies, or says what to install. */
export async function loadPeers(): Promise<Peers> {
  try {
    const [bullmq, ioredis] = await Promise.all([import("bullmq"), import("ioredis")]);
    return { bullmq, Redis: ioredis.Redis ?? ioredis.default };
  } catch (cause) {
    if (!/MODULE_NOT_FOUND$/.test((cause as { code?: string }).code ?? "")) throw cause;
    throw new Error("madhava/bullmq needs two optional packages; run: npm install bullmq ioredis", { cause });
  }
}
