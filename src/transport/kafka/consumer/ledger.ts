import { Backoff, sleep } from "../../backoff.js";
import { untilAborted } from "../../until-aborted.js";
import { Wakeup } from "../../wakeup.js";
import { expected } from "../errors.js";
import { Transactions, transactionalIdOf } from "../producer/transaction.js";
import type { Consumer } from "./consumer.js";
import type { Generation } from "./generation.js";
import { keyOf, type PartitionOffset, type TopicPartition } from "./offsets.js";

/** The least time between commits. A crash repeats about this much work. */
const COMMIT_MS = 100;

/** How one partition's progress is kept, from one reading of its committed offset until a failure. */
export interface Ledger {
  readonly committed: bigint | undefined;
  readonly transactions: Transactions | undefined;
  /** `offset` is the next to read. False if it was not recorded. */
  commit(offset: bigint): Promise<boolean>;
}

/** For exactly-once. Even an offset with no message goes in a transaction, as a plain commit could overtake one. */
export async function transactionalLedger(
  { cluster, group }: Consumer,
  { topic, partition }: TopicPartition,
  onFailure: (cause: unknown) => void,
): Promise<Ledger> {
  const transactions = await Transactions.take(
    cluster,
    transactionalIdOf(group.id, topic, partition),
    onFailure,
  );
  const committed = (await group.committed([{ topic, partition }])).get(keyOf({ topic, partition }));
  const commit = (offset: bigint) =>
    transactions.commit(group.coordinator, group.id, { topic, partition, offset }).then(
      () => true,
      () => false,
    );
  return { committed, transactions, commit };
}

/** For at-least-once. It sends a generation's offsets in the background, so that no batch waits for them. */
export class Committer {
  readonly #consumer: Consumer;
  readonly #generation: Generation;
  readonly #unsent = new Map<string, PartitionOffset>();
  readonly #changed = new Wakeup();

  constructor(consumer: Consumer, generation: Generation) {
    this.#consumer = consumer;
    this.#generation = generation;
    this.#run().catch(consumer.fail);
  }

  async ledgerOf({ topic, partition }: TopicPartition): Promise<Ledger> {
    const key = keyOf({ topic, partition });
    const committed = (await this.#consumer.group.committed([{ topic, partition }])).get(key);
    const commit = async (offset: bigint): Promise<boolean> => {
      this.#unsent.set(key, { topic, partition, offset });
      this.#changed.notify();
      return !this.#generation.over.aborted;
    };
    return { committed, transactions: undefined, commit };
  }

  /** False if some offsets were still not committed when `signal` fired or the generation was over. */
  async flush(signal: AbortSignal): Promise<boolean> {
    while (this.#unsent.size > 0 && !signal.aborted && !this.#generation.over.aborted)
      await this.#changed.wait(signal);
    return this.#unsent.size === 0;
  }

  async #run(): Promise<void> {
    const { group, troubles } = this.#consumer;
    const { member, ending, over } = this.#generation;
    const backoff = new Backoff();
    while (!over.aborted) {
      const offsets = [...this.#unsent];
      if (offsets.length === 0) {
        await this.#changed.wait(over);
        continue;
      }
      try {
        await untilAborted(
          group.commit(
            offsets.map(([, offset]) => offset),
            member,
          ),
          over,
        );
        for (const [key, offset] of offsets) if (this.#unsent.get(key) === offset) this.#unsent.delete(key);
        this.#changed.notify();
        troubles.mended("commit");
        backoff.reset();
        await sleep(COMMIT_MS, ending);
      } catch (error) {
        if (!this.#generation.heed(error) && !over.aborted) troubles.failed("commit", expected(error));
        await backoff.wait(over);
      }
    }
    this.#changed.notify();
  }
}
