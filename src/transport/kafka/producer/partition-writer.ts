import { WeirError } from "../../../errors/weir-error.js";
import { Backoff } from "../../backoff.js";
import type { Delivery, Message } from "../../ports.js";
import type { TransportEvents } from "../../transport.js";
import { untilAborted } from "../../until-aborted.js";
import type { Cluster } from "../cluster.js";
import { CODE, expected, hasCode, KafkaError, nameOfCode } from "../errors.js";
import { findTopics } from "../topics.js";
import { AT } from "../workarounds/batch-format.js";
import {
  type BatchStamp,
  bodySize,
  encodeBatch,
  MAX_RECORD_OVERHEAD,
} from "../workarounds/record-encoder.js";
import type { Outbox } from "./outbox.js";
import type { Identity, ProducerId } from "./producer-id.js";
import { SpareBuffers } from "./spare-buffers.js";

/** A broker hangs up on a request over `socket.request.max.bytes`, 100 MB by default, instead of refusing it. */
const MAX_SENT_BYTES = 96 * 1024 * 1024;
const TOO_LARGE: readonly number[] = [CODE.MESSAGE_TOO_LARGE, CODE.RECORD_LIST_TOO_LARGE];
/** One record can cause each of these for its whole batch, of which nothing is then stored. */
const REFUSALS = new Map<number, string>([
  ...TOO_LARGE.map((code) => [code, "it is larger than the topic takes"] as const),
  [CODE.INVALID_TIMESTAMP, "its timestamp is outside what the topic takes"],
  [CODE.INVALID_RECORD, "the topic does not take such a record; a compacted one needs a key"],
]);
/** The broker no longer counts this producer as Weir does, so sending again cannot help. */
const PRODUCER_LOST = [
  CODE.OUT_OF_ORDER_SEQUENCE_NUMBER,
  CODE.UNKNOWN_PRODUCER_ID,
  CODE.INVALID_PRODUCER_EPOCH,
  CODE.INVALID_PRODUCER_ID_MAPPING,
  CODE.INVALID_TXN_STATE,
  CODE.PRODUCER_FENCED,
];

/** One for the process, so that what it keeps does not grow with the routes. */
const BUFFERS = new SpareBuffers();

export interface Destination {
  readonly cluster: Cluster;
  readonly topic: string;
  readonly outbox: Outbox;
  readonly compression: BatchStamp["compression"];
  readonly maxBatchBytes: number;
  readonly events: TransportEvents;
}

/** Writes to one partition, one batch at a time, which keeps the order through every retry. */
export class PartitionWriter {
  readonly #to: Destination;
  readonly #partition: number;
  #turn: Promise<unknown> = Promise.resolve();

  constructor(destination: Destination, partition: number) {
    this.#to = destination;
    this.#partition = partition;
  }

  /** Answers for the delivery's messages at `indexes`. */
  write(delivery: Delivery, indexes: readonly number[], identity: Identity): Promise<void> {
    const written = this.#turn.then(async () => {
      for (const batch of splitBySize(delivery.messages, indexes, this.#to.maxBatchBytes)) {
        await this.#writeBatch(delivery, batch, identity);
      }
    });
    this.#turn = written.catch(() => {});
    return untilAborted(written, delivery.signal);
  }

  /** A refused batch is halved until the records that caused it stand alone. */
  async #writeBatch(delivery: Delivery, indexes: readonly number[], identity: Identity): Promise<void> {
    const producer = await untilAborted(identity.current(), delivery.signal);
    const code = await this.#store(delivery, indexes, producer).catch((error: unknown) => {
      identity.spoil(producer, error);
      throw error;
    });
    if (code === CODE.NONE) {
      this.#to.events.recovered();
      for (const index of indexes) delivery.confirm(index);
    } else if (indexes.length === 1) {
      const cause = `${REFUSALS.get(code)} (${nameOfCode(code)})`;
      delivery.refuse(indexes[0] as number, cause, { tooLarge: TOO_LARGE.includes(code) });
    } else {
      const half = indexes.length >> 1;
      await this.#writeBatch(delivery, indexes.slice(0, half), identity);
      await this.#writeBatch(delivery, indexes.slice(half), identity);
    }
  }

  /** Sends the identical bytes until the broker has stored them, or refused them with the code that is returned. */
  async #store(delivery: Delivery, indexes: readonly number[], producer: ProducerId): Promise<number> {
    const { cluster, topic, compression, events } = this.#to;
    const { signal } = delivery;
    let buffer: Buffer | undefined;
    const bytes = encodeBatch(
      indexes.map((index) => delivery.messages[index] as Message),
      {
        producerId: producer.id,
        producerEpoch: producer.epoch,
        sequence: producer.sequenceOf(topic, this.#partition),
        transactional: producer.transactionalId !== undefined,
        compression,
        now: Date.now(),
      },
      (size) => {
        buffer = BUFFERS.take(size);
        return buffer;
      },
    );
    if (bytes.length > MAX_SENT_BYTES) return CODE.MESSAGE_TOO_LARGE;

    const backoff = new Backoff();
    for (let failures = 0; ; failures++) {
      try {
        if (failures > 0) await untilAborted(findTopics(cluster, { topics: [topic] }), signal);
        const code = await untilAborted(this.#send(bytes, producer, signal), signal);
        if (code === CODE.NONE || code === CODE.DUPLICATE_SEQUENCE_NUMBER) {
          producer.advance(topic, this.#partition, indexes.length);
          // The broker has read this request, but a socket may still hold one that failed.
          if (buffer && failures === 0) BUFFERS.giveBack(buffer);
          return CODE.NONE;
        }
        if (REFUSALS.has(code) && failures === 0) return code;
        throw new KafkaError(code, `write to ${topic} partition ${this.#partition}`);
      } catch (thrown) {
        const error = expected(thrown);
        // A refusal after a failed try proves nothing of that try, so the sequence cannot be used again.
        const hopeless = hasCode(error, ...PRODUCER_LOST, ...REFUSALS.keys());
        const gone = this.#partition >= cluster.leadersOf(topic).length;
        if (signal.aborted || !error.retryable || hopeless || gone) throw error;
        // A leader that has moved is found at the second try, and is no outage.
        if (failures > 0) {
          events.outage(error);
          delivery.held?.(error);
        }
        await backoff.wait(signal);
      }
    }
  }

  async #send(bytes: Buffer, { transactionalId }: ProducerId, signal: AbortSignal): Promise<number> {
    const { cluster, topic, outbox } = this.#to;
    const leader = cluster.leadersOf(topic)[this.#partition] ?? -1;
    if (leader < 0) throw new WeirError("unavailable", `${topic} partition ${this.#partition} has no leader`);
    return outbox.send(leader, transactionalId, { partition: this.#partition, bytes, signal });
  }
}

/** A record that is too large by itself stands alone, and the broker decides: compression may make it fit. */
function splitBySize(messages: readonly Message[], indexes: readonly number[], maxBytes: number): number[][] {
  const batches: number[][] = [];
  let room = 0;
  for (const index of indexes) {
    const size = MAX_RECORD_OVERHEAD + bodySize(messages[index] as Message);
    if (size > room) {
      batches.push([]);
      room = maxBytes - AT.records;
    }
    batches.at(-1)?.push(index);
    room -= size;
  }
  return batches;
}
