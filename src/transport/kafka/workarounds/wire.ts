// Kafka's fixed-width fields, for the few requests that Weir writes itself.

import type { Exchange } from "./kafkajs.js";

export class Writer {
  readonly #parts: Buffer[] = [];

  int8(value: number): this {
    return this.#fixed(1, (part) => part.writeInt8(value));
  }

  int16(value: number): this {
    return this.#fixed(2, (part) => part.writeInt16BE(value));
  }

  int32(value: number): this {
    return this.#fixed(4, (part) => part.writeInt32BE(value));
  }

  int64(value: bigint): this {
    return this.#fixed(8, (part) => part.writeBigInt64BE(value));
  }

  string(value: string | undefined): this {
    if (value === undefined) return this.int16(-1);
    const bytes = Buffer.from(value);
    this.int16(bytes.length).#parts.push(bytes);
    return this;
  }

  bytes(value: Buffer): this {
    this.int32(value.length).#parts.push(value);
    return this;
  }

  /** In the versions with tagged fields, a length is an unsigned varint, and one more than it is. */
  compactString(value: string): this {
    const bytes = Buffer.from(value);
    let size = bytes.length + 1;
    for (; size >= 0x80; size >>>= 7) this.#parts.push(Buffer.of((size & 0x7f) | 0x80));
    this.#parts.push(Buffer.of(size), bytes);
    return this;
  }

  array<Item>(items: readonly Item[], write: (item: Item) => void): this {
    this.int32(items.length);
    for (const item of items) write(item);
    return this;
  }

  finish(): Buffer {
    return Buffer.concat(this.#parts);
  }

  #fixed(size: number, write: (part: Buffer) => void): this {
    const part = Buffer.allocUnsafe(size);
    write(part);
    this.#parts.push(part);
    return this;
  }
}

export class Reader {
  readonly #bytes: Buffer;
  #at = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  int16(): number {
    return this.#bytes.readInt16BE(this.skip(2));
  }

  int32(): number {
    return this.#bytes.readInt32BE(this.skip(4));
  }

  int64(): bigint {
    return this.#bytes.readBigInt64BE(this.skip(8));
  }

  /** Null reads as empty, here and in `bytes` and `array`. */
  string(): string {
    return this.#take(this.int16()).toString();
  }

  bytes(): Buffer {
    return this.#take(this.int32());
  }

  compactString(): string {
    let size = 0;
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = this.#bytes.readUInt8(this.skip(1));
      size |= (byte & 0x7f) << shift;
    }
    return this.#take(size - 1).toString();
  }

  array<Item>(read: () => Item): Item[] {
    const items: Item[] = [];
    for (let left = this.int32(); left > 0; left--) items.push(read());
    return items;
  }

  /** Gives the position before the step. */
  skip(size: number): number {
    this.#at += size;
    return this.#at - size;
  }

  #take(size: number): Buffer {
    return this.#bytes.subarray(this.skip(Math.max(0, size)), this.#at);
  }
}

/** A request in the shape that a kafkajs connection sends. */
export function exchangeOf<Answer>(
  api: Omit<Exchange<Answer>["request"], "encode">,
  body: Writer,
  read: (reader: Reader) => Answer,
): Exchange<Answer> {
  const buffer = body.finish();
  return {
    request: { ...api, encode: async () => ({ buf: buffer, buffer }) },
    response: { decode: async (payload) => read(new Reader(payload)) },
  };
}
