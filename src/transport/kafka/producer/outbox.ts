import { WeirError } from "../../../errors/weir-error.js";
import type { Cluster } from "../cluster.js";
import { produce } from "../workarounds/produce.js";

/** A batch waits for the whole of its request, so a larger one would only delay the first answers. */
const MAX_REQUEST_BYTES = 1024 * 1024;
/** The broker gives up on its replicas before Weir gives up on the broker. */
const BROKER_SHARE_OF_TIMEOUT = 0.8;

interface Waiting {
  readonly partition: number;
  readonly bytes: Buffer;
  readonly signal: AbortSignal;
  resolve(code: number): void;
  reject(error: unknown): void;
}

/** Sends one topic's batches. Those that wait for the same broker share its next request. */
export class Outbox {
  readonly #cluster: Cluster;
  readonly #topic: string;
  readonly #queues = new Map<string, Waiting[]>();

  constructor(cluster: Cluster, topic: string) {
    this.#cluster = cluster;
    this.#topic = topic;
  }

  /** Gives the partition's own error code. Rejects when the outcome is unknown, as it is once `signal` fires. */
  send(
    broker: number,
    transactionalId: string | undefined,
    batch: Omit<Waiting, "resolve" | "reject">,
  ): Promise<number> {
    return new Promise<number>((resolve, reject) => {
      const key = `${broker} ${transactionalId}`;
      const queue = this.#queues.get(key);
      const waiting = { ...batch, resolve, reject };
      if (queue) queue.push(waiting);
      else {
        this.#queues.set(key, [waiting]);
        // The rest of this turn's batches join the first.
        setImmediate(() => void this.#drain(key, broker, transactionalId));
      }
    });
  }

  async #drain(key: string, broker: number, transactionalId: string | undefined): Promise<void> {
    const queue = this.#queues.get(key) ?? [];
    const timeoutMs = Math.ceil(this.#cluster.options.request_timeout * BROKER_SHARE_OF_TIMEOUT);
    for (let batches = takeRequest(queue); batches.length > 0; batches = takeRequest(queue)) {
      try {
        const request = produce({ topic: this.#topic, batches, transactionalId, timeoutMs });
        const { codes } = await this.#cluster.broker(broker, "produce").send(request);
        for (const { partition, resolve, reject } of batches) {
          const code = codes.get(partition);
          if (code === undefined)
            reject(new WeirError("unavailable", `Kafka gave no answer for partition ${partition}`));
          else resolve(code);
        }
      } catch (error) {
        // Those behind would only wait for the same broker, which may lead nothing by now.
        for (const { reject } of [...batches, ...queue.splice(0)]) reject(error);
      }
    }
    this.#queues.delete(key);
  }
}

/** A partition has one batch waiting at most, once those that nobody waits for are dropped. */
function takeRequest(queue: Waiting[]): Waiting[] {
  const batches: Waiting[] = [];
  let size = 0;
  for (
    let next = queue[0];
    next && (size === 0 || size + next.bytes.length <= MAX_REQUEST_BYTES);
    next = queue[0]
  ) {
    queue.shift();
    if (next.signal.aborted) continue;
    batches.push(next);
    size += next.bytes.length;
  }
  return batches;
}
