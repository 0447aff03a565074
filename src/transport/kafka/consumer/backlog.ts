import { messageOf, WeirError } from "../../../errors/weir-error.js";
import type { Codec } from "../compression/index.js";
import { NO_TIMESTAMP } from "../workarounds/batch-format.js";
import type { KafkaRecord } from "../workarounds/record.js";
import { decodeBatch, type StoredBatch } from "../workarounds/record-decoder.js";

const BATCH_MESSAGES = 2000;
const BATCH_BYTES = 1024 * 1024;
/** What holding a stored batch costs beyond its bytes. */
const STORED_OVERHEAD = 256;

/** What has been fetched from a partition and not acknowledged. It is decompressed only as it is taken. */
export class Backlog {
  /** The next offset to acknowledge. */
  position: bigint;
  /** The next offset to fetch. */
  fetchOffset: bigint;
  #stored: StoredBatch[] = [];
  #storedBytes = 0;
  #records: KafkaRecord[] = [];
  #recordBytes = 0;
  /** The offset after `#records`, and after any markers and gaps that follow them. */
  #decodedUpTo: bigint;
  #lastFetchedAt = NO_TIMESTAMP;

  constructor(offset: bigint) {
    this.position = this.fetchOffset = this.#decodedUpTo = offset;
  }

  get isEmpty(): boolean {
    return this.position >= this.fetchOffset;
  }

  /** The timestamp of the next message, or as near to it as is known without decoding or fetching. */
  get oldestAt(): number | undefined {
    const timestamp = this.#records[0]?.timestamp ?? this.#stored[0]?.timestamp ?? this.#lastFetchedAt;
    return timestamp === NO_TIMESTAMP ? undefined : timestamp;
  }

  /** Not yet decoded. */
  get waitingBytes(): number {
    return this.#storedBytes;
  }

  get decodedBytes(): number {
    return this.#recordBytes;
  }

  get bytes(): number {
    return this.#storedBytes + this.#recordBytes;
  }

  add(batches: readonly StoredBatch[]): void {
    for (const batch of batches) {
      if (batch.nextOffset <= this.fetchOffset) continue;
      this.#stored.push(batch);
      this.#storedBytes += sizeOf(batch);
      this.fetchOffset = batch.nextOffset;
      this.#lastFetchedAt = batch.timestamp;
    }
  }

  /** The next messages. There may be none although the backlog is not empty: it then holds only markers. */
  peek(codecs: ReadonlyMap<number, Codec>, maxBatchBytes: number): readonly KafkaRecord[] {
    let taken = 0;
    for (const batch of this.#stored) {
      if (this.#records.length >= BATCH_MESSAGES || this.#recordBytes >= BATCH_BYTES) break;
      if (batch.bytes && !this.#decode(batch.bytes, codecs.get(batch.compression) as Codec, maxBatchBytes))
        break;
      this.#decodedUpTo = batch.nextOffset;
      this.#storedBytes -= sizeOf(batch);
      taken++;
    }
    this.#stored = this.#stored.slice(taken);
    return this.#records.slice(0, BATCH_MESSAGES);
  }

  /** The offset to commit once the first `count` messages are stored. */
  offsetAfter(count: number): bigint {
    return this.#records[count]?.offset ?? this.#decodedUpTo;
  }

  acknowledge(count: number): void {
    this.position = this.offsetAfter(count);
    this.#records = this.#records.slice(count);
    if (this.#records.length === 0) this.#recordBytes = 0;
  }

  /** What comes before a batch that cannot be read is delivered first. */
  #decode(batch: Buffer, codec: Codec, maxBytes: number): boolean {
    const before = this.#records.length;
    try {
      this.#recordBytes += decodeBatch(batch, codec, maxBytes, this.#decodedUpTo, this.#records);
      return true;
    } catch (cause) {
      this.#records.length = before;
      if (this.#decodedUpTo > this.position) return false;
      throw new WeirError("invalid_input", `offset ${this.position}: ${messageOf(cause)}`, { cause });
    }
  }
}

const sizeOf = ({ bytes }: StoredBatch): number => (bytes?.length ?? 0) + STORED_OVERHEAD;
