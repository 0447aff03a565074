import type { Batch, Origin, Source } from "../../ports.js";
import type { Endpoint, Span, TransportContext } from "../../transport.js";
import { untilAborted } from "../../until-aborted.js";
import { Wakeup } from "../../wakeup.js";
import { Cluster } from "../cluster.js";
import { EARLIEST, keyOf, LATEST, offsetsAt, partitionsOf } from "../consumer/offsets.js";
import type { ConnectionOptions, SourceOptions } from "../options.js";
import { parseSubscription, type Subscription } from "../subscription.js";
import { checkPermission, findTopics } from "../topics.js";
import type { KafkaRecord } from "../workarounds/record.js";
import { Log, type Stretch } from "./log.js";
import { newest } from "./newest.js";

interface Run {
  readonly origin: Origin;
  readonly end: bigint;
  readonly records: readonly KafkaRecord[];
}

/**
 * Reads a span of topics and leaves no trace. It takes one partition after another and has one batch out, so
 * the order is the same each time and memory does not grow with the partitions. From `open` on, `events.lag`
 * tells how many offsets each partition has left.
 */
export class KafkaLook implements Source {
  readonly forgets = true;
  readonly #subscription: Subscription;
  readonly #readCommitted: boolean;
  readonly #context: TransportContext;
  readonly #span: Span;
  readonly #cluster: Cluster;
  readonly #log: Log;
  readonly #returned = new Wakeup();
  readonly #neverRevoked = new AbortController().signal;
  #runs: AsyncGenerator<Run, undefined> | undefined;
  #ahead: Promise<IteratorResult<Run, undefined>> | undefined;
  /** What was handed over and not committed. */
  #inHand: Run | undefined;
  #isOut = false;
  #reading: Origin | undefined;

  constructor(
    { target, options, connection }: Endpoint<SourceOptions, ConnectionOptions>,
    context: TransportContext,
    span: Span,
  ) {
    this.#subscription = parseSubscription(target) as Subscription;
    this.#readCommitted = options.isolation === "read_committed";
    this.#context = context;
    this.#span = span;
    this.#cluster = new Cluster(connection, context.folder);
    this.#log = new Log(this.#cluster, context, this.#readCommitted);
  }

  async open(): Promise<void> {
    const { last, since } = this.#span;
    const all = await this.#log.persist(this.#cluster.options.connect_timeout, () => this.#stretches());
    const stretches = last === undefined ? all : await newest(this.#log, all, last, since);
    const parts = stretches.map((stretch) => ({ stretch, origin: this.#originOf(stretch) }));
    for (const { stretch, origin } of parts)
      this.#context.events.lag(origin, Number(stretch.end - stretch.start));
    this.#runs = this.#read(parts);
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    if (this.#runs === undefined) return undefined;
    // The next fetch overlaps with the delivery of the batch that is out.
    this.#ahead ??= this.#runs.next();
    this.#ahead.catch(() => {});
    while (this.#isOut && !signal.aborted) await this.#returned.wait(signal);
    if (signal.aborted) return undefined;
    if (this.#inHand === undefined) {
      const result = await untilAborted(this.#ahead, signal).catch((error: unknown) => {
        if (!signal.aborted) throw error;
      });
      if (result?.value === undefined) return undefined;
      this.#inHand = result.value;
      this.#ahead = undefined;
    }
    return this.#handOver(this.#inHand);
  }

  async close(): Promise<void> {
    this.#log.close();
  }

  #handOver(run: Run): Batch {
    const { origin, records, end } = run;
    const settle = (count: number): void => {
      const last = records[count - 1];
      this.#inHand = count < records.length ? { ...run, records: records.slice(count) } : undefined;
      // The lag that ends a partition may have been told already, by the read that runs ahead.
      if (last && this.#reading === origin) this.#context.events.lag(origin, Number(end - last.offset - 1n));
      this.#isOut = false;
      this.#returned.notify();
    };
    const work = {
      abort: async () => settle(0),
      commit: async ({ length }: readonly unknown[]) => {
        settle(length);
        return true;
      },
    };
    this.#isOut = true;
    return { origin, messages: records, revoked: this.#neverRevoked, begin: () => work };
  }

  async *#read(parts: readonly { stretch: Stretch; origin: Origin }[]): AsyncGenerator<Run, undefined> {
    for (const { stretch, origin } of parts) {
      this.#reading = origin;
      for await (const records of this.#log.read(stretch, this.#span.since))
        yield { origin, end: stretch.end, records };
      this.#reading = undefined;
      this.#context.events.lag(origin, 0);
    }
  }

  async #stretches(): Promise<Stretch[]> {
    const topics = await findTopics(this.#cluster, this.#subscription);
    for (const topic of topics.keys()) await checkPermission(this.#cluster, topic, "Read");
    const partitions = partitionsOf(topics);
    const at = (time: number) => offsetsAt(this.#cluster, partitions, time, this.#readCommitted);
    const { since } = this.#span;
    const ends = await at(LATEST);
    const starts = await at(since === undefined ? EARLIEST : Math.max(0, Math.ceil(since)));
    return partitions.map((each) => {
      const end = ends.get(keyOf(each)) ?? 0n;
      const start = starts.get(keyOf(each)) ?? end;
      return { ...each, start: start < end ? start : end, end };
    });
  }

  #originOf({ topic, partition }: Stretch): Origin {
    return { address: `kafka:${topic}`, partition, partitionCount: this.#cluster.leadersOf(topic).length };
  }
}
