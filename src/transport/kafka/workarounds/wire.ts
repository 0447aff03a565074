// Kafka's fixed-width fields, for the few requests that Weir writes itself.

/** Bytes of this size or more are sent from where they lie. */
const WORTH_SHARING = 4096;

const EMPTY = Buffer.alloc(0);

export class Writer {
  readonly #parts: Buffer[] = [];
  #open = Buffer.allocUnsafe(256);
  #start = 0;
  #at = 0;

  int8(value: number): this {
    this.#at = this.#roomFor(1).writeInt8(value, this.#at);
    return this;
  }

  int16(value: number): this {
    this.#at = this.#roomFor(2).writeInt16BE(value, this.#at);
    return this;
  }

  int32(value: number): this {
    this.#at = this.#roomFor(4).writeInt32BE(value, this.#at);
    return this;
  }

  int64(value: bigint): this {
    this.#at = this.#roomFor(8).writeBigInt64BE(value, this.#at);
    return this;
  }

  string(value: string | undefined): this {
    if (value === undefined) return this.int16(-1);
    const bytes = Buffer.from(value);
    return this.int16(bytes.length).#raw(bytes);
  }

  bytes(value: Buffer): this {
    return this.int32(value.length).#raw(value);
  }

  /** In the versions with tagged fields, a length is an unsigned varint, and one more than it is. */
  compactString(value: string): this {
    const bytes = Buffer.from(value);
    let size = bytes.length + 1;
    for (; size >= 0x80; size >>>= 7) this.#raw(Buffer.of((size & 0x7f) | 0x80));
    return this.#raw(Buffer.of(size)).#raw(bytes);
  }

  array<Item>(items: readonly Item[], write: (item: Item) => void): this {
    this.int32(items.length);
    for (const item of items) write(item);
    return this;
  }

  parts(): readonly Buffer[] {
    this.#closePart();
    return this.#parts;
  }

  finish(): Buffer {
    return Buffer.concat(this.parts());
  }

  #raw(bytes: Buffer): this {
    if (bytes.length < WORTH_SHARING) {
      this.#roomFor(bytes.length).set(bytes, this.#at);
      this.#at += bytes.length;
    } else {
      this.#closePart();
      this.#parts.push(bytes);
    }
    return this;
  }

  #roomFor(size: number): Buffer {
    if (this.#at + size > this.#open.length) {
      this.#closePart();
      this.#open = Buffer.allocUnsafe(2 * this.#open.length + size);
      this.#start = this.#at = 0;
    }
    return this.#open;
  }

  #closePart(): void {
    if (this.#at > this.#start) this.#parts.push(this.#open.subarray(this.#start, this.#at));
    this.#start = this.#at;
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
    const size = Math.max(0, this.int16());
    return this.#bytes.toString("utf8", this.skip(size), this.#at);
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
    if (size <= 0) return EMPTY;
    return this.#bytes.subarray(this.skip(size), this.#at);
  }
}

/** A request that Weir writes itself, and how to read its answer. */
export interface OwnExchange<Answer> {
  readonly api: { readonly apiKey: number; readonly apiVersion: number; readonly apiName: string };
  readonly body: readonly Buffer[];
  read(reader: Reader): Answer;
}

export function exchangeOf<Answer>(
  api: OwnExchange<Answer>["api"],
  body: Writer,
  read: (reader: Reader) => Answer,
): OwnExchange<Answer> {
  return { api, body: body.parts(), read };
}
