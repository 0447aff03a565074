// kafkajs's encoder takes headers as an object, turns timestamp 0 into now, and copies each record many times.

import { crc32c } from "@node-rs/crc32";
import type { Message } from "../../ports.js";
import type { Codec } from "../compression/index.js";
import { AT, MAGIC, TRANSACTIONAL_BIT } from "./batch-format.js";
import { KafkaRecord } from "./record.js";
import { Cursor, sizedSize, varintSize, varlongSize } from "./varint.js";

/** A record's length, attributes, timestamp and offset, at their longest. */
export const MAX_RECORD_OVERHEAD = 5 + 1 + 10 + 5;

/** Header names repeat from one message to the next. Messages choose them, so what is kept has bounds. */
const NAMES = new Map<string, Buffer>();
const MAX_NAMES = 256;
const MAX_NAME_LENGTH = 256;

export interface BatchStamp {
  readonly producerId: bigint;
  readonly producerEpoch: number;
  readonly sequence: number;
  readonly transactional: boolean;
  /** The codec's id, and the codec. */
  readonly compression: readonly [number, Codec];
  /** The timestamp of a message that has none. */
  readonly now: number;
}

/** The size of a message's key, value and headers in a record. */
export function bodySize(message: Message): number {
  if (message instanceof KafkaRecord) return message.bodyEnd - message.bodyStart;
  let size = sizedSize(message.key) + sizedSize(message.value) + varintSize(message.headers.length);
  for (const header of message.headers) size += sizedSize(bytesOfName(header[0])) + sizedSize(header[1]);
  return size;
}

/** Writes the messages straight into one buffer, which `allocate` gives with at least the size asked for. */
export function encodeBatch(
  messages: readonly Message[],
  stamp: BatchStamp,
  allocate: (size: number) => Buffer = Buffer.allocUnsafe,
): Buffer {
  const sizes = messages.map(bodySize);
  const room = sizes.reduce((sum, size) => sum + MAX_RECORD_OVERHEAD + size, AT.records as number);
  const cursor = new Cursor(allocate(room), AT.records);

  const base = timestampOf(messages[0] as Message, stamp.now);
  let latest = base;
  for (let index = 0; index < messages.length; index++) {
    const message = messages[index] as Message;
    const timestamp = timestampOf(message, stamp.now);
    if (timestamp > latest) latest = timestamp;
    const delta = difference(timestamp, base);
    cursor.putVarint(1 + varlongSize(delta) + varintSize(index) + (sizes[index] as number));
    cursor.bytes[cursor.at++] = 0;
    cursor.putVarlong(delta);
    cursor.putVarint(index);
    putBody(cursor, message);
  }

  const [codecId, codec] = stamp.compression;
  let batch = cursor.bytes.subarray(0, cursor.at);
  if (codecId !== 0)
    batch = Buffer.concat([batch.subarray(0, AT.records), codec.compress(batch.subarray(AT.records))]);
  batch.writeBigInt64BE(0n, AT.baseOffset);
  batch.writeInt32BE(batch.length - AT.leaderEpoch, AT.length);
  batch.writeInt32BE(-1, AT.leaderEpoch);
  batch.writeInt8(MAGIC, AT.magic);
  batch.writeInt16BE(codecId | (stamp.transactional ? TRANSACTIONAL_BIT : 0), AT.attributes);
  batch.writeInt32BE(messages.length - 1, AT.lastOffsetDelta);
  batch.writeBigInt64BE(BigInt(base), AT.baseTimestamp);
  batch.writeBigInt64BE(BigInt(latest), AT.maxTimestamp);
  batch.writeBigInt64BE(stamp.producerId, AT.producerId);
  batch.writeInt16BE(stamp.producerEpoch, AT.producerEpoch);
  batch.writeInt32BE(stamp.sequence, AT.baseSequence);
  batch.writeInt32BE(messages.length, AT.count);
  batch.writeUInt32BE(crc32c(batch.subarray(AT.attributes)), AT.checksum);
  return batch;
}

function putBody(cursor: Cursor, message: Message): void {
  if (message instanceof KafkaRecord) {
    cursor.at += message.bytes.copy(cursor.bytes, cursor.at, message.bodyStart, message.bodyEnd);
    return;
  }
  cursor.putSized(message.key);
  cursor.putSized(message.value);
  cursor.putVarint(message.headers.length);
  for (const header of message.headers) {
    cursor.putSized(bytesOfName(header[0]));
    cursor.putSized(header[1]);
  }
}

function bytesOfName(name: string): Buffer {
  const known = NAMES.get(name);
  if (known) return known;
  const bytes = Buffer.from(name);
  if (NAMES.size >= MAX_NAMES) NAMES.clear();
  if (name.length <= MAX_NAME_LENGTH) NAMES.set(name, bytes);
  return bytes;
}

function timestampOf(message: Message, now: number): number | bigint {
  if (message instanceof KafkaRecord) return message.exactTimestamp;
  // Another system's timestamp can be any number, and one that 64 bits cannot hold must not stop the route.
  return message.timestamp !== null && Math.abs(message.timestamp) < 2 ** 63
    ? Math.trunc(message.timestamp)
    : now;
}

function difference(timestamp: number | bigint, base: number | bigint): number | bigint {
  if (typeof timestamp === "number" && typeof base === "number" && Math.abs(timestamp - base) < 2 ** 31) {
    return timestamp - base;
  }
  return BigInt.asIntN(64, BigInt(timestamp) - BigInt(base));
}
