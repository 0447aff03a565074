// kafkajs's decoder holds headers in an object, which loses repeats, nulls and order, and it takes an
// aborted record with a key of four zero bytes for a transaction's marker.

import { crc32c } from "@node-rs/crc32";
import { WeirError } from "../../../errors/weir-error.js";
import type { Codec } from "../compression/index.js";
import {
  AT,
  COMPRESSION_BITS,
  CONTROL_BIT,
  LOG_APPEND_TIME_BIT,
  MAGIC,
  TRANSACTIONAL_BIT,
} from "./batch-format.js";
import type { AbortedTransaction } from "./fetch.js";
import { KafkaRecord } from "./record.js";
import { Cursor } from "./varint.js";

const ABORT_MARKER = 0;
/** Any 32-bit delta can be added to a timestamp or an offset within this bound as a number. */
const SAFE_BASE = 2n ** 52n;

/** A whole batch, not yet decompressed. */
export interface StoredBatch {
  /** Undefined for one that holds no message: a transaction's marker, or what an aborted one wrote. */
  readonly bytes: Buffer | undefined;
  readonly compression: number;
  /** That of its newest record. */
  readonly timestamp: number;
  /** The offset after it, even where compaction has removed its last records. */
  readonly nextOffset: bigint;
}

/** Cuts a fetch's bytes into batches. It stops before a bad one, and throws if that is the first. */
export function splitBatches(bytes: Buffer, aborted: readonly AbortedTransaction[]): StoredBatch[] {
  const batches: StoredBatch[] = [];
  const isLeftOut = abortedFilter(aborted);
  for (let start = 0; start + AT.magic < bytes.length; ) {
    const end = start + AT.leaderEpoch + bytes.readInt32BE(start + AT.length);
    if (end > bytes.length) break;
    const batch = bytes.subarray(start, Math.max(end, start + AT.checksum));
    const fault = faultOf(batch);
    if (fault && batches.length === 0) throw fault;
    if (fault) break;

    const attributes = batch.readInt16BE(AT.attributes);
    const nextOffset =
      batch.readBigInt64BE(AT.baseOffset) + BigInt(batch.readInt32BE(AT.lastOffsetDelta) + 1);
    const leftOut =
      attributes & (TRANSACTIONAL_BIT | CONTROL_BIT) && isLeftOut(batch, attributes, nextOffset);
    batches.push({
      bytes: leftOut ? undefined : batch,
      compression: attributes & COMPRESSION_BITS,
      timestamp: Number(batch.readBigInt64BE(AT.maxTimestamp)),
      nextOffset,
    });
    start = end;
  }
  return batches;
}

function faultOf(batch: Buffer): WeirError | undefined {
  if (batch[AT.magic] !== MAGIC) {
    return new WeirError(
      "invalid_input",
      "its records are in a format from before Kafka 0.11, which Weir does not read",
    );
  }
  const intact =
    batch.length >= AT.records && crc32c(batch.subarray(AT.attributes)) === batch.readUInt32BE(AT.checksum);
  return intact ? undefined : new WeirError("unavailable", "a batch does not match its checksum");
}

/** A producer's batches are left out from the first offset of an aborted transaction to its abort marker. */
function abortedFilter(aborted: readonly AbortedTransaction[]) {
  const ahead = aborted.toSorted((a, b) => Number(b.firstOffset - a.firstOffset));
  const aborting = new Set<bigint>();
  return (batch: Buffer, attributes: number, nextOffset: bigint): boolean => {
    for (let next = ahead.at(-1); next && next.firstOffset < nextOffset; next = ahead.at(-1)) {
      aborting.add(next.producerId);
      ahead.pop();
    }
    const producerId = batch.readBigInt64BE(AT.producerId);
    if (!(attributes & CONTROL_BIT)) return aborting.has(producerId);
    const markers: KafkaRecord[] = [];
    readRecords(batch, batch.subarray(AT.records), 0n, markers);
    if (markers[0]?.key?.readInt16BE(2) === ABORT_MARKER) aborting.delete(producerId);
    return true;
  };
}

/** Adds a batch's records from offset `from` on to `records`, and gives the bytes that they hold on to. */
export function decodeBatch(
  batch: Buffer,
  codec: Codec,
  maxBytes: number,
  from: bigint,
  records: KafkaRecord[],
): number {
  const body = codec.decompress(batch.subarray(AT.records), maxBytes);
  readRecords(batch, body, from, records);
  return body.length;
}

function readRecords(batch: Buffer, body: Buffer, from: bigint, records: KafkaRecord[]): void {
  const baseOffset = narrow(batch.readBigInt64BE(AT.baseOffset));
  const firstWanted = Number(from - BigInt(baseOffset));
  const stampedByBroker = (batch.readInt16BE(AT.attributes) & LOG_APPEND_TIME_BIT) !== 0;
  const base = narrow(batch.readBigInt64BE(stampedByBroker ? AT.maxTimestamp : AT.baseTimestamp));
  const cursor = new Cursor(body, 0);
  for (let left = batch.readInt32BE(AT.count); left > 0; left--) {
    const end = cursor.varint() + cursor.at++;
    const timestampDelta = cursor.varlong();
    const offsetDelta = cursor.varint();
    const record = new KafkaRecord(
      cursor,
      end,
      baseOffset,
      offsetDelta,
      stampedByBroker ? base : sum(base, timestampDelta),
    );
    if (offsetDelta >= firstWanted) records.push(record);
  }
}

function sum(base: number | bigint, delta: number | bigint): number | bigint {
  if (typeof base === "number" && typeof delta === "number") return base + delta;
  return narrow(BigInt.asIntN(64, BigInt(base) + BigInt(delta)));
}

const narrow = (value: bigint): number | bigint =>
  value < SAFE_BASE && value > -SAFE_BASE ? Number(value) : value;
