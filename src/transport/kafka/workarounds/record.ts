import type { Header } from "../../../value/message-context.js";
import type { Position, SourceMessage } from "../../ports.js";
import { NO_TIMESTAMP } from "./batch-format.js";
import { Cursor } from "./varint.js";

const NO_HEADERS: readonly Header[] = Object.freeze([]);

/**
 * A record where it lies in a fetched batch. Its key, value and headers are one run of bytes, which a Kafka
 * sink copies whole, so that they pass exactly as they came. Each is cut out only if something reads it.
 */
export class KafkaRecord implements SourceMessage {
  readonly bytes: Buffer;
  readonly bodyStart: number;
  readonly bodyEnd: number;
  /** A bigint only where a number would round it, as is the base offset. */
  readonly exactTimestamp: number | bigint;
  readonly #baseOffset: number | bigint;
  readonly #offsetDelta: number;
  readonly #valueStart: number;
  readonly #valueSize: number;
  #headers: readonly Header[] | undefined;

  /** Reads from the key on, and leaves the cursor at `end`. */
  constructor(
    cursor: Cursor,
    end: number,
    baseOffset: number | bigint,
    offsetDelta: number,
    timestamp: number | bigint,
  ) {
    this.bytes = cursor.bytes;
    this.bodyStart = cursor.at;
    this.bodyEnd = end;
    this.exactTimestamp = timestamp;
    this.#baseOffset = baseOffset;
    this.#offsetDelta = offsetDelta;
    const keySize = cursor.varint();
    if (keySize > 0) cursor.at += keySize;
    this.#valueSize = cursor.varint();
    this.#valueStart = cursor.at;
    if (this.#headersStart >= end || end > cursor.bytes.length) throw new RangeError("a record is cut short");
    cursor.at = end;
  }

  get offset(): bigint {
    return BigInt(this.#baseOffset) + BigInt(this.#offsetDelta);
  }

  get position(): Position {
    const base = this.#baseOffset;
    return { offset: String(typeof base === "number" ? base + this.#offsetDelta : this.offset) };
  }

  get timestamp(): number | null {
    return this.exactTimestamp === NO_TIMESTAMP ? null : Number(this.exactTimestamp);
  }

  get key(): Buffer | null {
    return new Cursor(this.bytes, this.bodyStart).sized();
  }

  get value(): Buffer | null {
    return this.#valueSize < 0 ? null : this.bytes.subarray(this.#valueStart, this.#headersStart);
  }

  get headers(): readonly Header[] {
    if (this.bytes[this.#headersStart] === 0) return NO_HEADERS;
    this.#headers ??= readHeaders(new Cursor(this.bytes, this.#headersStart));
    return this.#headers;
  }

  get #headersStart(): number {
    return this.#valueStart + Math.max(0, this.#valueSize);
  }
}

function readHeaders(cursor: Cursor): Header[] {
  const headers: Header[] = [];
  for (let left = cursor.varint(); left > 0; left--) {
    const nameSize = cursor.varint();
    cursor.at += nameSize;
    headers.push([cursor.bytes.toString("utf8", cursor.at - nameSize, cursor.at), cursor.sized()]);
  }
  return headers;
}
