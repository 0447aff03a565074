import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { Backoff } from "../../backoff.js";
import { COMPRESSIONS, loadCodec } from "../compression/index.js";
import { CODE, expected, KafkaError } from "../errors.js";
import { findTopics } from "../topics.js";
import { type FetchedPartition, fetch } from "../workarounds/fetch.js";
import { splitBatches } from "../workarounds/record-decoder.js";
import type { Consumer } from "./consumer.js";
import type { Generation } from "./generation.js";
import { keyOf } from "./offsets.js";
import { handleOutOfRange } from "./out-of-range.js";
import type { Partition, Reading } from "./partition.js";

const MIB = 1024 * 1024;
/** Nothing more is fetched while this much is held. It is the back-pressure. Garbage costs many times as much. */
export const HELD_BYTES = 8 * MIB;
const REQUEST_BYTES = 2 * MIB;
const PARTITION_BYTES = MIB;
const [SHORTEST_WAIT_MS, LONGEST_WAIT_MS] = [5, 500];
/**
 * After an answer this small, the next request waits for more records to gather. A route that keeps up would
 * otherwise spend most of its CPU, and the broker's, on requests and batches of a record or two.
 */
const [FEW_BYTES, GATHERING_MS] = [64 * 1024, 4];
/** How long a nearer replica is used before the leader is asked again whether it is still in sync. */
const NEARER_MS = 60_000;

/** One partition's place in the fetching. */
interface Slot {
  readonly partition: Partition;
  readonly backoff: Backoff;
  /** A request or a wait after a failure is under way. */
  busy: boolean;
  failures: number;
  fedAt: number;
  nearer: { readonly broker: number; readonly until: number } | undefined;
}

/** Keeps the partitions' backlogs filled, with one request at a time to each broker. */
export class Fetcher {
  readonly #consumer: Consumer;
  readonly #slots: readonly Slot[];
  readonly #generation: Generation;
  readonly #signal: AbortSignal;
  readonly #busyBrokers = new Set<number>();
  /** Told the rack, a leader gives no records and names the same replica again, even one out of Weir's reach. */
  #leadersOnlyUntil = 0;

  constructor(consumer: Consumer, partitions: readonly Partition[], generation: Generation) {
    this.#consumer = consumer;
    this.#generation = generation;
    this.#signal = generation.ending;
    const idle = { busy: false, failures: 0, fedAt: 0, nearer: undefined };
    this.#slots = partitions.map((partition) => ({ ...idle, partition, backoff: new Backoff() }));
  }

  async run(): Promise<void> {
    const { changed, fail } = this.#consumer;
    while (!this.#signal.aborted) {
      // It wakes for every batch, and nearly always finds each partition already asked for.
      const free = this.#slots.filter(({ busy }) => !busy);
      for (const broker of new Set(free.map((slot) => this.#brokerOf(slot)))) {
        if (!this.#busyBrokers.has(broker)) this.#fetchFrom(broker).catch(fail);
      }
      await changed.wait(this.#signal);
    }
  }

  #brokerOf({ partition, nearer }: Slot): number {
    if (nearer && nearer.until > Date.now()) return nearer.broker;
    return this.#consumer.cluster.leadersOf(partition.topic)[partition.partition] ?? -1;
  }

  async #fetchFrom(broker: number): Promise<void> {
    const held = this.#slots.reduce((sum, { partition }) => sum + (partition.reading?.backlog.bytes ?? 0), 0);
    if (held >= HELD_BYTES) return;
    const slots = this.#slots.filter((slot) => this.#brokerOf(slot) === broker);
    const hungry = slots.filter(
      ({ busy, partition }) =>
        !busy && (partition.reading?.backlog.waitingBytes ?? PARTITION_BYTES) < PARTITION_BYTES / 2,
    );
    if (hungry.length === 0) return;
    // The broker fills its answer in order, so those that have waited longest go first.
    const asked = new Map(
      hungry.sort((a, b) => a.fedAt - b.fedAt).map((slot) => [slot, slot.partition.reading as Reading]),
    );
    // A long wait for idle partitions would hold up a busy one that is only full for the moment.
    const leftOutActiveAt = Math.max(
      0,
      ...slots.filter((slot) => !asked.has(slot)).map(({ partition }) => partition.activeAt),
    );
    const maxWaitMs = Math.min(LONGEST_WAIT_MS, Math.max(SHORTEST_WAIT_MS, Date.now() - leftOutActiveAt));

    this.#busyBrokers.add(broker);
    for (const slot of asked.keys()) slot.busy = true;
    const answers = this.#request(broker, asked, maxWaitMs);
    const answered = await answers.catch(() => undefined);
    this.#release(broker, answered?.values() ?? []);
    const settling: Promise<void>[] = [];
    for (const [slot, reading] of asked) {
      if (isUnchanged(slot, reading, answered?.get(slot.partition.key))) slot.busy = false;
      else settling.push(this.#settle(slot, reading, answers));
    }
    // Otherwise settling wakes the loop, so that the partitions with records are in the next request too.
    if (settling.length === 0) this.#consumer.changed.notify();
    await Promise.all(settling);
  }

  #release(broker: number, answer: Iterable<FetchedPartition>): void {
    let size = 0;
    for (const { bytes } of answer) size += bytes.length;
    if (size === 0 || size >= FEW_BYTES) this.#busyBrokers.delete(broker);
    else {
      setTimeout(() => {
        this.#busyBrokers.delete(broker);
        this.#consumer.changed.notify();
      }, GATHERING_MS);
    }
  }

  async #request(broker: number, asked: ReadonlyMap<Slot, Reading>, maxWaitMs: number) {
    const { cluster, readCommitted } = this.#consumer;
    const partitions = [...asked].map(([slot, { backlog }]) => {
      const { topic, partition } = slot.partition;
      return { topic, partition, offset: backlog.fetchOffset };
    });
    const doing = `read ${partitions[0] && keyOf(partitions[0])}`;
    if (broker < 0) throw new KafkaError(CODE.LEADER_NOT_AVAILABLE, doing);
    const limits = { maxWaitMs, maxBytes: REQUEST_BYTES, maxPartitionBytes: PARTITION_BYTES };
    const rack = Date.now() < this.#leadersOnlyUntil ? undefined : cluster.options.rack;
    const request = fetch({ partitions, readCommitted, rack, ...limits });
    const answer = await cluster.broker(broker, "fetch").send(request, maxWaitMs);
    if (answer.errorCode !== CODE.NONE) throw new KafkaError(answer.errorCode, doing);
    return new Map(answer.partitions.map((fetched) => [keyOf(fetched), fetched]));
  }

  async #settle(
    slot: Slot,
    reading: Reading,
    answers: Promise<Map<string, FetchedPartition>>,
  ): Promise<void> {
    const { troubles, changed } = this.#consumer;
    const activity = `fetch ${slot.partition.key}`;
    try {
      // A throttled client gets an answer with no partitions in it.
      const fetched = (await answers).get(slot.partition.key);
      if (fetched && !this.#signal.aborted && slot.partition.reading === reading)
        await this.#accept(slot, reading, fetched);
      slot.failures = 0;
      slot.backoff.reset();
      troubles.mended(activity);
    } catch (thrown) {
      if (this.#signal.aborted) return;
      const error = expected(thrown);
      if (!error.retryable) throw error;
      // A leader that has moved is found at the second try, and is no outage.
      if (slot.failures++ > 0) troubles.failed(activity, error);
      if (slot.nearer) this.#leadersOnlyUntil = Date.now() + NEARER_MS;
      slot.nearer = undefined;
      changed.notify();
      await slot.backoff.wait(this.#signal);
      await this.#findLeaders(slot.partition.topic);
    }
    slot.busy = false;
    changed.notify();
  }

  /** If a deleted topic came back, fetching on from the old offset would pass over its first messages. */
  async #findLeaders(topic: string): Promise<void> {
    await findTopics(this.#consumer.cluster, { topics: [topic] }).catch((error: unknown) => {
      if (!expected(error).retryable) this.#generation.end();
    });
  }

  async #accept(slot: Slot, reading: Reading, fetched: FetchedPartition): Promise<void> {
    const { partition } = slot;
    const { codecs, changed } = this.#consumer;
    if (fetched.errorCode === CODE.OFFSET_OUT_OF_RANGE && slot.nearer === undefined) {
      // What was fetched before the log lost it exists only here now, so it is delivered first.
      const isHeld = () => partition.reading === reading && (partition.isOut || !reading.backlog.isEmpty);
      changed.notify();
      while (isHeld() && !this.#signal.aborted) await changed.wait(this.#signal);
      if (partition.reading === reading && !this.#signal.aborted)
        await handleOutOfRange(this.#consumer, partition, reading);
      return;
    }
    if (fetched.errorCode !== CODE.NONE) throw new KafkaError(fetched.errorCode, `read ${partition.key}`);
    reading.isInRange = true;
    if (fetched.nearerBroker !== undefined)
      slot.nearer = { broker: fetched.nearerBroker, until: Date.now() + NEARER_MS };

    const batches = batchesOf(fetched, reading.backlog.fetchOffset);
    for (const { compression } of batches) {
      if (codecs.has(compression)) continue;
      const name = COMPRESSIONS[compression];
      if (name === undefined)
        throw new WeirError("invalid_input", `cannot read ${partition.key}: it uses an unknown compression`);
      codecs.set(compression, await loadCodec(name));
    }
    if (batches.length > 0) {
      slot.fedAt = partition.activeAt = Date.now();
      reading.isFresh = false;
      reading.backlog.add(batches);
    }
    if (fetched.end >= 0n) partition.setEnd(fetched.end);
  }
}

/** An answer names every partition that was asked for, and among many most have nothing new. */
function isUnchanged(
  { partition, failures }: Slot,
  { isInRange }: Reading,
  fetched: FetchedPartition | undefined,
): boolean {
  if (fetched?.errorCode !== CODE.NONE || fetched.bytes.length > 0 || fetched.nearerBroker !== undefined)
    return false;
  return failures === 0 && isInRange && partition.hasEnd(fetched.end);
}

function batchesOf(fetched: FetchedPartition, offset: bigint) {
  try {
    return splitBatches(fetched.bytes, fetched.aborted);
  } catch (cause) {
    const code = cause instanceof WeirError ? cause.code : "invalid_input";
    throw new WeirError(code, `cannot read ${keyOf(fetched)} at offset ${offset}: ${messageOf(cause)}`, {
      cause,
    });
  }
}
