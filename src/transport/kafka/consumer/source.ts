import { Backoff, sleep } from "../../backoff.js";
import type { Batch, Source } from "../../ports.js";
import type { Endpoint, TransportContext } from "../../transport.js";
import { untilAborted } from "../../until-aborted.js";
import { Wakeup } from "../../wakeup.js";
import { Cluster } from "../cluster.js";
import { Coordinator } from "../coordinator.js";
import { expected } from "../errors.js";
import type { ConnectionOptions, SourceOptions } from "../options.js";
import { transactionalIdOf } from "../producer/transaction.js";
import { parseSubscription, type Subscription } from "../subscription.js";
import { checkPermission, ensureTopic, findTopics } from "../topics.js";
import { Assignment } from "./assignment.js";
import { type Consumer, Troubles } from "./consumer.js";
import { Membership } from "./membership.js";
import { Group, keyOf, partitionsOf } from "./offsets.js";
import { settleStart } from "./start.js";

const OTHERS_MS = 500;

/** A member of the route's consumer group. It joins, reads until the group rebalances, hands over, and joins again. */
export class KafkaSource implements Source {
  readonly #subscription: Subscription;
  readonly #consumer: Consumer;
  readonly #membership: Membership;
  readonly #closing = new AbortController();
  #assignment: Assignment | undefined;
  #participation: Promise<void> | undefined;
  #failure: { readonly error: unknown } | undefined;

  constructor(
    { target, options, connection }: Endpoint<SourceOptions, ConnectionOptions>,
    context: TransportContext,
  ) {
    const cluster = new Cluster(connection, context.folder);
    this.#subscription = parseSubscription(target) as Subscription;
    this.#consumer = {
      cluster,
      group: new Group(cluster, context.group),
      options,
      context,
      readCommitted: options.isolation === "read_committed",
      codecs: new Map(),
      troubles: new Troubles(context.events),
      changed: new Wakeup(),
      fail: (error) => {
        this.#failure ??= { error };
        this.#consumer.changed.notify();
      },
    };
    this.#membership = new Membership(this.#consumer);
  }

  async open(): Promise<void> {
    const { cluster, options, context, group } = this.#consumer;
    for (const topic of "topics" in this.#subscription ? this.#subscription.topics : []) {
      await ensureTopic(cluster, topic, options.create ?? cluster.options.create_topics);
    }
    const topics = await findTopics(cluster, this.#subscription);
    for (const topic of topics.keys()) {
      await checkPermission(cluster, topic, "Read");
      const id = transactionalIdOf(group.id, topic, 0);
      if (context.exactlyOnce)
        await new Coordinator(cluster, "transaction", id).locate(`use the transactional id ${id}`);
    }
    await settleStart(this.#consumer, partitionsOf(topics));
    await this.#join();
    this.#participation = this.#participate().catch(this.#consumer.fail);
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    const { context, changed } = this.#consumer;
    while (!signal.aborted) {
      if (this.#failure) throw this.#failure.error;
      const assignment = this.#assignment;
      const batch = assignment?.take();
      if (batch) return batch;
      if (!context.untilIdle || !assignment?.isDrained) await changed.wait(signal);
      else if (await untilAborted(assignment.othersAreDrained(), signal).catch(() => false)) break;
      else await sleep(OTHERS_MS, signal);
    }
    return undefined;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#assignment?.generation.end();
    await this.#participation;
    await this.#membership.leave();
    this.#consumer.cluster.close();
  }

  async #participate(): Promise<void> {
    const { changed, troubles, cluster } = this.#consumer;
    const { signal: closing } = this.#closing;
    for (let assignment = this.#assignment; assignment; assignment = this.#assignment) {
      if (closing.aborted) assignment.generation.end();
      while (!assignment.generation.ending.aborted) await changed.wait(assignment.generation.ending);
      cluster.hangUp("fetch");
      await assignment.handOver();
      this.#assignment = undefined;

      for (const backoff = new Backoff(); !closing.aborted && !this.#assignment; ) {
        await this.#join().catch((thrown: unknown) => {
          const error = expected(thrown);
          if (!error.retryable) throw error;
          if (!closing.aborted) troubles.failed("join", error);
          return backoff.wait(closing);
        });
      }
    }
  }

  async #join(): Promise<void> {
    const { cluster, context, troubles, changed } = this.#consumer;
    const { signal } = this.#closing;
    const topics = await untilAborted(findTopics(cluster, this.#subscription), signal);
    const { generation, partitions } = await this.#membership.join(topics, signal);
    troubles.mendedAll();
    context.events.info(
      `assigned ${partitions.length > 0 ? summaryOf(partitions.map(keyOf)) : "no partitions"}`,
    );
    this.#assignment = new Assignment(this.#consumer, this.#subscription, { generation, partitions, topics });
    changed.notify();
  }
}

function summaryOf(keys: readonly string[]): string {
  return keys.length <= 3 ? keys.join(", ") : `${keys.length} partitions`;
}
