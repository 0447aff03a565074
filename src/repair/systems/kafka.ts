import { WeirError } from "../../errors/weir-error.js";
import { Cluster } from "../../transport/kafka/cluster.js";
import { EARLIEST, keyOf, LATEST, offsetsAt } from "../../transport/kafka/consumer/offsets.js";
import { Log } from "../../transport/kafka/look/log.js";
import { KafkaLook } from "../../transport/kafka/look/source.js";
import { type ConnectionOptions, sinkOptions, sourceOptions } from "../../transport/kafka/options.js";
import { KafkaSink } from "../../transport/kafka/producer/sink.js";
import { badTopic } from "../../transport/kafka/subscription.js";
import { createTopic, ensureTopic, findTopics, topicSettings } from "../../transport/kafka/topics.js";
import type { Origin } from "../../transport/ports.js";
import type { Endpoint, TransportContext } from "../../transport/transport.js";
import type { Journal, JournalEntry } from "../ledger.js";
import { appendTo, type System, takeFrom } from "./system.js";

/** A broker may stamp a record by its own clock, which can be behind the route's. */
const CLOCK_MARGIN_MS = 3_600_000;

const connectionOf = ({ connection }: Endpoint) => connection as ConnectionOptions;
const isMissing = (error: unknown): boolean => error instanceof WeirError && error.code === "not_found";

export const kafkaSystem: System = {
  async reader({ endpoint }, context, since) {
    if (badTopic(endpoint.target) !== undefined)
      throw new WeirError(
        "invalid_config",
        `${endpoint.address} must be one topic, as each has its own ledger.`,
      );
    const lags = new Map<Origin, number>();
    let total = 0;
    const lag = (origin: Origin, left = 0): void => {
      if (!lags.has(origin)) total += left;
      lags.set(origin, left);
    };
    const look = new KafkaLook(
      { ...endpoint, options: sourceOptions.parse({}), connection: connectionOf(endpoint) },
      { ...context, events: { ...context.events, lag } },
      { since: since && since - CLOCK_MARGIN_MS },
    );
    return {
      open: () => look.open(),
      take: (signal) => takeFrom(look, signal),
      get done() {
        return total === 0 ? 1 : 1 - [...lags.values()].reduce((sum, left) => sum + left, 0) / total;
      },
      close: () => look.close(),
    };
  },
  journal: ({ endpoint }, context) =>
    new TopicJournal(`${endpoint.target}.replayed`, connectionOf(endpoint), context),
};

/** It uses only the topic's first partition, so that its entries have one order. */
class TopicJournal implements Journal {
  readonly address: string;
  readonly #topic: string;
  readonly #context: TransportContext;
  readonly #cluster: Cluster;
  readonly #log: Log;
  readonly #sink: KafkaSink;
  #opening: Promise<Origin> | undefined;
  #appending: Promise<unknown> = Promise.resolve();
  #offset: bigint | undefined;

  constructor(topic: string, connection: ConnectionOptions, context: TransportContext) {
    this.address = `kafka:${topic}`;
    this.#topic = topic;
    this.#context = context;
    this.#cluster = new Cluster(connection, context.folder);
    this.#log = new Log(this.#cluster, context, false);
    const options = sinkOptions.parse({ create: false });
    const endpoint = { scheme: "kafka", target: topic, address: this.address, options, connection };
    this.#sink = new KafkaSink(endpoint, { ...context, role: "to" });
  }

  async *readNew(): AsyncGenerator<Buffer[]> {
    const place = { topic: this.#topic, partition: 0 };
    const bounds = await this.#log.persist(this.#cluster.options.connect_timeout, async () => {
      if ((await this.#partitionCount()) === undefined) return undefined;
      const at = async (which: number) =>
        (await offsetsAt(this.#cluster, [place], which, false)).get(keyOf(place)) ?? 0n;
      return { start: this.#offset ?? (await at(EARLIEST)), end: await at(LATEST) };
    });
    if (bounds === undefined) return;
    for await (const records of this.#log.read({ ...place, ...bounds }, undefined))
      yield records.flatMap(({ value }) => value ?? []);
    this.#offset = bounds.end;
  }

  /** One at a time, as a sink takes from one origin. */
  append(entries: readonly JournalEntry[]): Promise<void> {
    const { request_timeout: patience } = this.#cluster.options;
    const appended = this.#appending.then(() =>
      this.#log.persist(patience, async () => {
        this.#opening ??= this.#open().catch((error: unknown) => {
          this.#opening = undefined;
          throw error;
        });
        await appendTo(this.#sink, await this.#opening, entries, AbortSignal.timeout(patience));
      }),
    );
    this.#appending = appended.catch(() => {});
    return appended;
  }

  async close(): Promise<void> {
    this.#log.close();
    await this.#sink.close();
  }

  async #open(): Promise<Origin> {
    const [cluster, topic] = [this.#cluster, this.#topic];
    if ((await this.#partitionCount()) === undefined) {
      await createTopic(cluster, topic, { partitions: 1 }, { validateOnly: false, compacted: true });
      await ensureTopic(cluster, topic, true);
    }
    await this.#sink.open();
    if ((await topicSettings(cluster, topic))?.retentionMs !== undefined) {
      this.#context.events.warning(
        `the ledger ${this.address} forgets, so a later replay may repeat messages. Set its cleanup.policy to compact`,
      );
    }
    return { address: this.address, partition: 0, partitionCount: (await this.#partitionCount()) ?? 1 };
  }

  #partitionCount(): Promise<number | undefined> {
    return countPartitions(this.#cluster, this.#topic);
  }
}

async function countPartitions(cluster: Cluster, topic: string): Promise<number | undefined> {
  try {
    return (await findTopics(cluster, { topics: [topic] })).get(topic);
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

async function ask<Answer>(
  endpoint: Endpoint,
  context: TransportContext,
  question: (cluster: Cluster) => Promise<Answer>,
): Promise<Answer> {
  const cluster = new Cluster(connectionOf(endpoint), context.folder);
  const log = new Log(cluster, context, false);
  try {
    return await log.persist(cluster.options.connect_timeout, () => question(cluster));
  } finally {
    log.close();
  }
}

/** Undefined if Weir may not know. */
export function isCompacted(sink: Endpoint, context: TransportContext): Promise<boolean | undefined> {
  return ask(sink, context, async (cluster) =>
    (await countPartitions(cluster, sink.target)) === undefined
      ? false
      : (await topicSettings(cluster, sink.target))?.compacted,
  );
}

/** Undefined if the cluster of `beside` has no such topic. */
export function partitionCountOf(topic: string, beside: Endpoint, context: TransportContext) {
  return ask(beside, context, (cluster) => countPartitions(cluster, topic));
}
