// Zigzag varints. Numbers serve for 32 bits, and bigints for the rare timestamp that needs more.

export class Cursor {
  readonly bytes: Buffer;
  at: number;

  constructor(bytes: Buffer, at: number) {
    this.bytes = bytes;
    this.at = at;
  }

  varint(): number {
    let zigzag = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.#byte();
      zigzag |= (byte & 0x7f) << shift;
      if (byte < 0x80) return (zigzag >>> 1) ^ -(zigzag & 1);
    }
    throw new RangeError("a length does not end");
  }

  varlong(): number | bigint {
    const { bytes, at } = this;
    for (let size = 0; size < 4; size++) if ((bytes[at + size] as number) < 0x80) return this.varint();
    let zigzag = 0n;
    for (let shift = 0n; shift < 70n; shift += 7n) {
      const byte = this.#byte();
      zigzag |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return (zigzag >> 1n) ^ -(zigzag & 1n);
    }
    throw new RangeError("a timestamp does not end");
  }

  /** Bytes behind their length; null for a length of -1. */
  sized(): Buffer | null {
    const size = this.varint();
    if (size < 0) return null;
    this.at += size;
    return this.bytes.subarray(this.at - size, this.at);
  }

  putVarint(value: number): void {
    let zigzag = ((value << 1) ^ (value >> 31)) >>> 0;
    for (; zigzag >= 0x80; zigzag >>>= 7) this.bytes[this.at++] = (zigzag & 0x7f) | 0x80;
    this.bytes[this.at++] = zigzag;
  }

  putVarlong(value: number | bigint): void {
    if (typeof value === "number") {
      this.putVarint(value);
      return;
    }
    let zigzag = zigzagOf(value);
    for (; zigzag >= 0x80n; zigzag >>= 7n) this.bytes[this.at++] = Number(zigzag & 0x7fn) | 0x80;
    this.bytes[this.at++] = Number(zigzag);
  }

  putSized(value: Buffer | null): void {
    this.putVarint(value === null ? -1 : value.length);
    if (value === null) return;
    this.bytes.set(value, this.at);
    this.at += value.length;
  }

  #byte(): number {
    const byte = this.bytes[this.at++];
    if (byte === undefined) throw new RangeError("a record is cut short");
    return byte;
  }
}

const zigzagOf = (value: bigint): bigint => BigInt.asUintN(64, (value << 1n) ^ (value >> 63n));

export function varintSize(value: number): number {
  return ((38 - Math.clz32(((value << 1) ^ (value >> 31)) | 1)) / 7) | 0;
}

export function varlongSize(value: number | bigint): number {
  return typeof value === "number" ? varintSize(value) : Math.ceil(zigzagOf(value).toString(2).length / 7);
}

export const sizedSize = (value: Buffer | null): number =>
  value === null ? 1 : varintSize(value.length) + value.length;
