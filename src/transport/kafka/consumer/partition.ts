import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { Backoff } from "../../backoff.js";
import type { Batch, Origin, UnitOfWork } from "../../ports.js";
import { expected } from "../errors.js";
import { Backlog } from "./backlog.js";
import type { Consumer } from "./consumer.js";
import type { Generation } from "./generation.js";
import { type Committer, type Ledger, transactionalLedger } from "./ledger.js";
import { EARLIEST, keyOf, offsetsAt, type TopicPartition } from "./offsets.js";

/** A batch may decompress to this much, or to four of the largest message if that is more. */
const MAX_BATCH_BYTES = 256 * 1024 * 1024;

/** A partition from one reading of its committed offset, until it is revoked or its transaction fails. */
export interface Reading {
  backlog: Backlog;
  readonly ledger: Ledger;
  readonly revoke: AbortController;
  /** The group had no offset and nothing has been fetched, so what retention deletes is not missed. */
  isFresh: boolean;
  /** A broker has answered a fetch from its offset. */
  isInRange: boolean;
}

/** What the partitions of one assignment have handed out between them. */
export interface Out {
  batches: number;
  bytes: number;
}

/** One assigned partition: it hands out a batch at a time, and records what was stored. */
export class Partition implements TopicPartition {
  readonly topic: string;
  readonly partition: number;
  readonly key: string;
  /** Undefined while its offset is being read. */
  reading: Reading | undefined;
  isOut = false;
  /** When its backlog last moved. */
  activeAt = 0;
  retentionMs: number | undefined;
  readonly #origin: Origin;
  readonly #consumer: Consumer;
  readonly #generation: Generation;
  readonly #committer: Committer;
  readonly #backoff = new Backoff();
  readonly #out: Out;
  #bytesOut = 0;
  #end: bigint | undefined;

  constructor(
    { topic, partition }: TopicPartition,
    consumer: Consumer,
    generation: Generation,
    committer: Committer,
    out: Out,
  ) {
    this.topic = topic;
    this.partition = partition;
    this.key = keyOf(this);
    this.#origin = {
      address: `kafka:${topic}`,
      partition,
      partitionCount: consumer.cluster.leadersOf(topic).length,
    };
    this.#consumer = consumer;
    this.#generation = generation;
    this.#committer = committer;
    this.#out = out;
    this.#load().catch(consumer.fail);
  }

  get isDrained(): boolean {
    if (this.isOut || this.#end === undefined || !this.reading?.backlog.isEmpty) return false;
    const { backlog, isInRange } = this.reading;
    // Past the end is either inside an open transaction or outside the log, and only a fetch tells which.
    return backlog.position === this.#end || (backlog.position > this.#end && isInRange);
  }

  hasEnd(end: bigint): boolean {
    return this.#end === end;
  }

  /** The offset after the last message that may be read. */
  setEnd(end: bigint): void {
    if (this.#end === undefined || end > this.#end) this.#end = end;
    this.#reportLag();
  }

  /** Goes on from another offset, since the log no longer has the one that was next. */
  jumpTo(reading: Reading, offset: bigint): void {
    reading.backlog = new Backlog(offset);
    this.#end = undefined;
  }

  take(): Batch | undefined {
    const { reading } = this;
    if (this.isOut || reading === undefined || reading.backlog.isEmpty) return undefined;
    const messages = this.#peek(reading.backlog);
    this.isOut = true;
    this.#bytesOut = reading.backlog.decodedBytes;
    this.#out.batches++;
    this.#out.bytes += this.#bytesOut;
    // There is room in the backlog now, and the next fetch can overlap with this batch's delivery.
    this.#consumer.changed.notify();
    const work = this.#workOn(reading);
    if (messages.length > 0)
      return { origin: this.#origin, messages, revoked: reading.revoke.signal, begin: () => work };
    // Only markers and aborted records: the offset moves past them, so that the group's lag reaches 0.
    this.#commit(reading, 0).catch(this.#consumer.fail);
    return undefined;
  }

  revoke(): void {
    this.reading?.revoke.abort();
    this.reading = undefined;
    this.#consumer.context.events.lag(this.#origin, undefined);
  }

  #peek(backlog: Backlog) {
    const { codecs, context } = this.#consumer;
    try {
      return backlog.peek(codecs, Math.max(MAX_BATCH_BYTES, 4 * context.limits.maxBytes));
    } catch (cause) {
      throw new WeirError("invalid_input", `cannot read ${this.key} at ${messageOf(cause)}`, { cause });
    }
  }

  #workOn(reading: Reading): UnitOfWork {
    const { transactions } = reading.ledger;
    const abort = async (): Promise<void> => {
      if (transactions?.isOpen) {
        // A write may still be on its way, and only a new epoch shuts it out of the next transaction.
        this.#startOver(reading);
        await transactions.abort();
      }
      this.#takeBack();
    };
    const commit = ({ length }: readonly unknown[]) =>
      length > 0 ? this.#commit(reading, length) : abort().then(() => true);
    return { transaction: transactions, commit, abort };
  }

  async #commit(reading: Reading, count: number): Promise<boolean> {
    const committed = await reading.ledger.commit(reading.backlog.offsetAfter(count));
    if (committed) {
      reading.backlog.acknowledge(count);
      this.activeAt = Date.now();
      this.#backoff.reset();
      this.#consumer.troubles.mended(`commit ${this.key}`);
      this.#reportLag();
    }
    this.#takeBack();
    return committed;
  }

  #takeBack(): void {
    if (!this.isOut) return;
    this.isOut = false;
    this.#out.batches--;
    this.#out.bytes -= this.#bytesOut;
    this.#consumer.changed.notify();
  }

  /** Drops the work in hand, and goes back to the committed offset. */
  #startOver(reading: Reading): void {
    if (this.reading !== reading) return;
    reading.revoke.abort();
    this.reading = undefined;
    this.#backoff
      .wait(this.#generation.ending)
      .then(() => this.#load(true))
      .catch(this.#consumer.fail);
  }

  async #load(again = false): Promise<void> {
    const { cluster, troubles, changed } = this.#consumer;
    const { ending } = this.#generation;
    for (let failures = 0; !ending.aborted; failures++) {
      try {
        if (failures > 0) await cluster.metadata([this.topic]);
        // A replica that has been replaced must not fence the one that took over.
        if (again || failures > 0) await this.#generation.heartbeat();
        const reading = ending.aborted ? undefined : await this.#read();
        if (ending.aborted) return;
        this.reading = reading;
        troubles.mended(this.key);
        changed.notify();
        return;
      } catch (thrown) {
        if (ending.aborted) return;
        const error = expected(thrown);
        if (!error.retryable) throw error;
        if (failures > 0) troubles.failed(this.key, error);
        await this.#backoff.wait(ending);
      }
    }
  }

  async #read(): Promise<Reading> {
    const { cluster, context, readCommitted } = this.#consumer;
    const onFailure = (cause: unknown): void => {
      if (this.reading !== reading) return;
      this.#transactionFailed(cause);
      this.#startOver(reading);
    };
    const ledger = await (context.exactlyOnce
      ? transactionalLedger(this.#consumer, this, onFailure)
      : this.#committer.ledgerOf(this));
    const offset =
      ledger.committed ?? (await offsetsAt(cluster, [this], EARLIEST, readCommitted)).get(this.key) ?? 0n;
    const reading: Reading = {
      backlog: new Backlog(offset),
      ledger,
      revoke: new AbortController(),
      isFresh: ledger.committed === undefined,
      isInRange: false,
    };
    return reading;
  }

  /** An outage is over when the offset is read again. What needs a person is over only at the next commit. */
  #transactionFailed(cause: unknown): void {
    const { troubles, context, fail } = this.#consumer;
    if (!(cause instanceof WeirError)) fail(cause);
    else if (cause.retryable) troubles.failed(this.key, cause);
    else if (context.untilIdle) fail(cause);
    else troubles.failed(`commit ${this.key}`, cause);
  }

  #reportLag(): void {
    if (this.reading === undefined || this.#end === undefined) return;
    const { events } = this.#consumer.context;
    const { position, oldestAt } = this.reading.backlog;
    const lag = Math.max(0, Number(this.#end - position));
    events.lag(this.#origin, lag);
    events.backlog?.(this.#origin, {
      oldestAt: lag > 0 ? oldestAt : undefined,
      retentionMs: this.retentionMs,
    });
  }
}
