import { setMaxListeners } from "node:events";
import { WeirError } from "../../../errors/weir-error.js";
import type { Delivery, Sink } from "../../ports.js";
import type { Endpoint, TransportContext } from "../../transport.js";
import { untilAborted } from "../../until-aborted.js";
import { Cluster } from "../cluster.js";
import { COMPRESSIONS, loadCodec } from "../compression/index.js";
import { patiently } from "../coordinator.js";
import { CODE, KafkaError } from "../errors.js";
import type { ConnectionOptions, SinkOptions } from "../options.js";
import { checkPermission, ensureTopic, findTopics, topicSettings } from "../topics.js";
import { Outbox } from "./outbox.js";
import { type Destination, PartitionWriter } from "./partition-writer.js";
import { sharesOf } from "./partitioner.js";
import { type Identity, ProducerId } from "./producer-id.js";
import { Transactions } from "./transaction.js";

const MAX_BATCH_BYTES = 1024 * 1024;
/** How soon a topic's new partitions are used. */
const METADATA_AGE_MS = 10_000;

export const compactedDeadLetters = (topic: string): string =>
  `the dead-letter topic ${topic} is compacted, so it would keep one dead letter for each key. Set its cleanup.policy to delete.`;

export class KafkaSink implements Sink {
  readonly #topic: string;
  readonly #options: SinkOptions;
  readonly #context: TransportContext;
  readonly #cluster: Cluster;
  readonly #identity: Identity;
  readonly #writers = new Map<number, PartitionWriter>();
  #destination: Destination | undefined;
  #lookedUpAt = 0;

  constructor(
    { target, options, connection }: Endpoint<SinkOptions, ConnectionOptions>,
    context: TransportContext,
  ) {
    this.#topic = target;
    this.#options = options;
    this.#context = context;
    this.#cluster = new Cluster(connection, context.folder);
    this.#identity = idempotentIdentity(this.#cluster, target);
  }

  async open(): Promise<void> {
    const [cluster, topic] = [this.#cluster, this.#topic];
    const { compression, create = cluster.options.create_topics } = this.#options;
    const { role, events } = this.#context;
    const codec = await loadCodec(compression);
    await ensureTopic(cluster, topic, create);
    await findTopics(cluster, { topics: [topic] });
    await checkPermission(cluster, topic, "Write");
    const settings = await topicSettings(cluster, topic);
    if (role === "dlq" && settings?.compacted)
      throw new WeirError("would_lose_data", compactedDeadLetters(topic));
    if (role === "dlq" && settings === undefined) {
      events.warning(
        `cannot check that the dead-letter topic ${topic} is not compacted: Weir lacks DescribeConfigs on it`,
      );
    }
    // Before Kafka 2.8 a producer id takes a permission of its own.
    if (!this.#context.exactlyOnce) await this.#identity.current();
    this.#lookedUpAt = Date.now();
    this.#destination = {
      cluster,
      topic,
      events,
      outbox: new Outbox(cluster, topic),
      compression: [COMPRESSIONS.indexOf(compression), codec],
      maxBatchBytes: Math.min(MAX_BATCH_BYTES, settings?.maxBytes ?? MAX_BATCH_BYTES),
    };
  }

  async write(delivery: Delivery): Promise<void> {
    const { messages, origin, signal } = delivery;
    const shares = sharesOf(messages, origin, await untilAborted(this.#partitionCount(), signal));
    // Each partition's writer listens to it.
    if (shares.size > 1) setMaxListeners(0, signal);
    const transaction = delivery.transaction instanceof Transactions ? delivery.transaction : undefined;
    if (transaction) await untilAborted(transaction.include(this.#topic, [...shares.keys()]), signal);

    const results = await Promise.allSettled(
      [...shares].map(([partition, indexes]) =>
        this.#writerOf(partition).write(delivery, indexes, transaction ?? this.#identity),
      ),
    );
    for (const result of results) {
      if (result.status === "fulfilled") continue;
      // From here the route reports the failure, and this sink's own report would never be taken back.
      this.#context.events.recovered();
      throw result.reason;
    }
  }

  async close(): Promise<void> {
    this.#cluster.close();
  }

  async #partitionCount(): Promise<number> {
    const lookUp = () => findTopics(this.#cluster, { topics: [this.#topic] });
    if (this.#cluster.leadersOf(this.#topic).length === 0) await lookUp();
    else if (Date.now() - this.#lookedUpAt > METADATA_AGE_MS) {
      this.#lookedUpAt = Date.now();
      lookUp().catch(() => {});
    }
    return this.#cluster.leadersOf(this.#topic).length;
  }

  #writerOf(partition: number): PartitionWriter {
    const writer =
      this.#writers.get(partition) ?? new PartitionWriter(this.#destination as Destination, partition);
    this.#writers.set(partition, writer);
    return writer;
  }
}

/** One producer id for the sink, replaced whenever a write under it was given up. */
function idempotentIdentity(cluster: Cluster, topic: string): Identity {
  let taking: Promise<ProducerId> | undefined;
  let taken: ProducerId | undefined;
  const take = async (): Promise<ProducerId> => {
    const answer = await cluster.askAny((any) =>
      any.call("InitProducerId", { transactionalId: null, transactionTimeout: 0 }),
    );
    if (answer.errorCode !== CODE.NONE)
      throw new KafkaError(answer.errorCode, `write to ${topic} as an idempotent producer`);
    taken = new ProducerId(answer);
    return taken;
  };
  return {
    current() {
      taking ??= patiently(take).catch((error: unknown) => {
        taking = undefined;
        throw error;
      });
      return taking;
    },
    spoil(producer) {
      if (producer === taken) taking = taken = undefined;
    },
  };
}
