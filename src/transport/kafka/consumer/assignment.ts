import { sleep } from "../../backoff.js";
import type { Batch } from "../../ports.js";
import { expected } from "../errors.js";
import type { Subscription } from "../subscription.js";
import { findTopics, topicSettings } from "../topics.js";
import type { Consumer } from "./consumer.js";
import { Fetcher, HELD_BYTES } from "./fetcher.js";
import type { Generation } from "./generation.js";
import { Committer } from "./ledger.js";
import { EARLIEST, groupBy, keyOf, LATEST, offsetsAt, partitionsOf, type TopicPartition } from "./offsets.js";
import { type Out, Partition } from "./partition.js";

/** How soon new topics and partitions are noticed, and how fresh the lag is while nothing is fetched. */
const WATCH_MS = 10_000;
const LOOKS_PER_SETTINGS = 6;
/** The shares of `rebalance_timeout` within which batches must finish, and their offsets be committed. */
const [FINISHING_SHARE, COMMITTING_SHARE] = [0.8, 0.15];

export interface Joined {
  readonly generation: Generation;
  readonly partitions: readonly TopicPartition[];
  /** What the subscription meant at the join. */
  readonly topics: ReadonlyMap<string, number>;
}

/** The partitions that this replica has for one generation. */
export class Assignment {
  readonly generation: Generation;
  readonly #consumer: Consumer;
  readonly #topics: ReadonlyMap<string, number>;
  readonly #committer: Committer;
  readonly #partitions: readonly Partition[];
  readonly #out: Out = { batches: 0, bytes: 0 };
  #turn = 0;

  constructor(consumer: Consumer, subscription: Subscription, { generation, partitions, topics }: Joined) {
    this.generation = generation;
    this.#consumer = consumer;
    this.#topics = topics;
    this.#committer = new Committer(consumer, generation);
    this.#partitions = partitions.map(
      (each) => new Partition(each, consumer, generation, this.#committer, this.#out),
    );
    new Fetcher(consumer, this.#partitions, generation).run().catch(consumer.fail);
    this.#watch(subscription).catch(consumer.fail);
  }

  /** The partitions take turns. */
  take(): Batch | undefined {
    // What was fetched within the bound may be many times as much once it is decompressed.
    if (this.generation.ending.aborted || this.#out.bytes >= HELD_BYTES) return undefined;
    for (let tried = 0; tried < this.#partitions.length; tried++) {
      this.#turn = (this.#turn + 1) % this.#partitions.length;
      const batch = this.#partitions[this.#turn]?.take();
      if (batch) return batch;
    }
    return undefined;
  }

  get isDrained(): boolean {
    return !this.generation.ending.aborted && this.#partitions.every((partition) => partition.isDrained);
  }

  /** Whether the other members have finished too. One that has died holds its partitions for a while. */
  async othersAreDrained(): Promise<boolean> {
    const { cluster, group, readCommitted } = this.#consumer;
    const own = new Set(this.#partitions.map(({ key }) => key));
    const others = partitionsOf(this.#topics).filter((each) => !own.has(keyOf(each)));
    if (others.length === 0) return true;
    const [committed, starts, ends] = await Promise.all([
      group.committed(others),
      offsetsAt(cluster, others, EARLIEST, readCommitted),
      offsetsAt(cluster, others, LATEST, readCommitted),
    ]);
    return [...ends].every(([key, end]) => (committed.get(key) ?? starts.get(key) ?? 0n) >= end);
  }

  /** Finishes and commits the batches in flight, so that the next owner repeats none. Call it once it is ending. */
  async handOver(): Promise<void> {
    const { options, changed, context } = this.#consumer;
    const within = (share: number) => AbortSignal.timeout(Math.ceil(options.rebalance_timeout * share));
    const finishing = within(FINISHING_SHARE);
    while (this.#out.batches > 0 && !finishing.aborted && !this.generation.over.aborted)
      await changed.wait(finishing);
    const abandoned = this.#out.batches > 0;

    for (const partition of this.#partitions) partition.revoke();
    while (this.#out.batches > 0) await changed.wait();
    const committed = await this.#committer.flush(within(COMMITTING_SHARE));
    this.generation.finish();
    if (abandoned || !committed) {
      context.events.warning(
        "the partitions were given up before all their work was committed, so some messages will be read again",
      );
    }
  }

  async #watch(subscription: Subscription): Promise<void> {
    const { cluster, readCommitted, changed } = this.#consumer;
    const { ending } = this.generation;
    for (let look = 0; !ending.aborted; look++) {
      try {
        const topics = look === 0 ? this.#topics : await findTopics(cluster, subscription);
        if (String([...topics]) !== String([...this.#topics])) return this.generation.end();
        if (look % LOOKS_PER_SETTINGS === 0) await this.#learnRetention();
        const ends = await offsetsAt(cluster, this.#partitions, LATEST, readCommitted);
        for (const partition of this.#partitions) partition.setEnd(ends.get(partition.key) ?? 0n);
        changed.notify();
      } catch (error) {
        // The fetcher reports an outage. Joining again reports a topic that has gone.
        if (!expected(error).retryable) return this.generation.end();
      }
      await sleep(WATCH_MS, ending);
    }
  }

  /** Only a metric needs it, so a failure here stops nothing. */
  async #learnRetention(): Promise<void> {
    for (const [topic, partitions] of groupBy(this.#partitions, ({ topic }) => topic)) {
      await topicSettings(this.#consumer.cluster, topic).then((settings) => {
        for (const partition of partitions) partition.retentionMs = settings?.retentionMs;
      }, expected);
    }
  }
}
