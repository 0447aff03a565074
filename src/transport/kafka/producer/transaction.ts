import type { Cluster } from "../cluster.js";
import { Coordinator } from "../coordinator.js";
import { type Identity, ProducerId } from "./producer-id.js";

const TIMEOUT_MS = 60_000;

/** kafkajs sends no group generation with a transaction's offsets, so only an id for each input partition fences. */
export const transactionalIdOf = (group: string, topic: string, partition: number): string =>
  `${group}/${topic}/${partition}`;

/** The transactions of one input partition, one after another, until the first that fails. */
export class Transactions implements Identity {
  readonly #coordinator: Coordinator;
  readonly #producer: ProducerId;
  readonly #onFailure: (cause: unknown) => void;
  readonly #included = new Set<string>();
  #failure: { readonly cause: unknown } | undefined;

  private constructor(coordinator: Coordinator, producer: ProducerId, onFailure: (cause: unknown) => void) {
    this.#coordinator = coordinator;
    this.#producer = producer;
    this.#onFailure = onFailure;
  }

  /** Fences whoever had the id before, and settles their last transaction. Offsets read after this are final. */
  static async take(
    cluster: Cluster,
    id: string,
    onFailure: (cause: unknown) => void,
  ): Promise<Transactions> {
    const coordinator = new Coordinator(cluster, "transaction", id);
    const fields = { transactionalId: id, transactionTimeout: TIMEOUT_MS };
    const answer = await coordinator.call("InitProducerId", fields, {
      doing: `take the transactional id ${id}`,
    });
    return new Transactions(coordinator, new ProducerId(answer, id), onFailure);
  }

  get isOpen(): boolean {
    return this.#included.size > 0;
  }

  async current(): Promise<ProducerId> {
    if (this.#failure) throw this.#failure.cause;
    return this.#producer;
  }

  spoil(_producer: ProducerId, cause: unknown): void {
    if (this.#failure) return;
    this.#failure = { cause };
    this.#onFailure(cause);
  }

  /** Before the first write to each of these partitions. */
  async include(topic: string, wanted: readonly number[]): Promise<void> {
    const partitions = wanted.filter((partition) => !this.#included.has(`${partition} ${topic}`));
    if (partitions.length === 0) return;
    for (const partition of partitions) this.#included.add(`${partition} ${topic}`);
    await this.#step((fields) =>
      this.#coordinator.call(
        "AddPartitionsToTxn",
        { ...fields, topics: [{ topic, partitions }] },
        {
          doing: `write to ${topic} in a transaction`,
          codes: ({ errors }) => errors.flatMap((each) => each.partitionErrors),
        },
      ),
    );
  }

  /** Publishes what was written, together with the group's next offset. */
  commit(
    group: Coordinator,
    groupId: string,
    next: { topic: string; partition: number; offset: bigint },
  ): Promise<void> {
    const doing = `commit the transaction of ${next.topic} partition ${next.partition}`;
    const topics = [
      { topic: next.topic, partitions: [{ partition: next.partition, offset: String(next.offset) }] },
    ];
    return this.#step(async (fields) => {
      await this.#coordinator.call("AddOffsetsToTxn", { ...fields, groupId }, { doing });
      await group.call(
        "TxnOffsetCommit",
        { ...fields, groupId, topics },
        { doing, codes: (answer) => answer.topics.flatMap(({ partitions }) => partitions) },
      );
      await this.#coordinator.call("EndTxn", { ...fields, transactionResult: true }, { doing });
      this.#included.clear();
    });
  }

  /** Only to free readers sooner: the next `take`, or the time-out, aborts it anyway. */
  async abort(): Promise<void> {
    const fields = { ...this.#fields(), transactionResult: false };
    await this.#coordinator.call("EndTxn", fields, { doing: "abort a transaction" }).catch(() => {});
  }

  /** No step is repeated after a failure: a late copy of the first try could end the next transaction. */
  async #step(run: (fields: object) => Promise<unknown>): Promise<void> {
    const producer = await this.current();
    await run(this.#fields()).catch((error: unknown) => {
      this.spoil(producer, error);
      throw error;
    });
  }

  #fields(): object {
    const { transactionalId, id, epoch } = this.#producer;
    return { transactionalId, producerId: String(id), producerEpoch: epoch };
  }
}
