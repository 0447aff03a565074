import { compressSync, uncompressSync } from "snappy";
import { type Codec, joined, PastBound } from "./codec.js";
import { Cursor } from "./cursor.js";

// The Java client wraps its blocks in xerial's framing; librdkafka writes one bare block. Each reads both.
const XERIAL_MAGIC = Buffer.from("\x82SNAPPY\0", "latin1");
const XERIAL_VERSIONS = Buffer.from([0, 0, 0, 1, 0, 0, 0, 1]);
const BLOCK_BYTES = 32 * 1024;

export const codec: Codec = {
  compress(data) {
    const parts: Buffer[] = [XERIAL_MAGIC, XERIAL_VERSIONS];
    for (let start = 0; start < data.length; start += BLOCK_BYTES) {
      const block = compressSync(data.subarray(start, start + BLOCK_BYTES));
      const length = Buffer.allocUnsafe(4);
      length.writeUInt32BE(block.length);
      parts.push(length, block);
    }
    return Buffer.concat(parts);
  },

  decompress(data, maxBytes) {
    const parts: Buffer[] = [];
    let room = maxBytes;
    for (const block of hasXerialMagic(data, 0) ? xerialBlocks(data) : [data]) {
      const size = statedSize(block);
      room -= size;
      if (room < 0) throw new PastBound();
      const part = uncompressSync(block, { asBuffer: true }) as Buffer;
      if (size > 0) parts.push(part);
    }
    return joined(parts);
  },
};

function hasXerialMagic(data: Buffer, at: number): boolean {
  return XERIAL_MAGIC.equals(data.subarray(at, at + XERIAL_MAGIC.length));
}

function* xerialBlocks(data: Buffer): Generator<Buffer> {
  const cursor = new Cursor(data);
  while (!cursor.atEnd) {
    // Streams may be joined end to end, each with its header.
    if (hasXerialMagic(data, cursor.position)) cursor.skip(XERIAL_MAGIC.length + XERIAL_VERSIONS.length);
    else yield cursor.take(data.readUInt32BE(cursor.skip(4)));
  }
}

/** A block opens with its size as a varint. The library allocates that much, and holds the block to it. */
function statedSize(block: Buffer): number {
  const cursor = new Cursor(block);
  let size = 0;
  for (let place = 0; place < 5; place++) {
    const byte = cursor.byte();
    size += (byte & 0x7f) * 128 ** place;
    if (byte < 0x80) return size;
  }
  throw new Error("a block does not state its size");
}
