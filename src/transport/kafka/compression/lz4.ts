import { compressFrameSync, decompressFrameSync } from "lz4-napi";
import { type Codec, PastBound } from "./codec.js";
import { Cursor } from "./cursor.js";
import { decompressFrames, type FrameFormat } from "./frames.js";

const FLAGS = { dictionary: 0x01, contentChecksum: 0x04, contentSize: 0x08, blockChecksums: 0x10 };
const STORED_BLOCK = 0x8000_0000;
const SHORTEST_MATCH = 4;

/** lz4-napi takes no bound, so a frame's size is added up before it is handed over. */
const FRAME: FrameFormat<number> = {
  magic: 0x184d2204,

  measure(cursor) {
    const flags = cursor.byte();
    const lengthIf = (flag: number, length: number): number => (flags & flag ? length : 0);
    // The block size and the header's checksum take a byte each.
    cursor.skip(2 + lengthIf(FLAGS.contentSize, 8) + lengthIf(FLAGS.dictionary, 4));
    let size = 0;
    for (let header = cursor.littleEndian(4); header !== 0; header = cursor.littleEndian(4)) {
      const block = cursor.take(header % STORED_BLOCK);
      size += header >= STORED_BLOCK ? block.length : expandedSize(block);
      cursor.skip(lengthIf(FLAGS.blockChecksums, 4));
    }
    cursor.skip(lengthIf(FLAGS.contentChecksum, 4));
    return size;
  },

  decompress(frame, size, maxBytes) {
    if (size > maxBytes) throw new PastBound();
    const output = decompressFrameSync(frame);
    if (output.length !== size) throw new Error(`a frame of ${size} bytes gave ${output.length}`);
    return output;
  },
};

export const codec: Codec = {
  compress: (data) => compressFrameSync(data),
  decompress: (data, maxBytes) => decompressFrames(FRAME, data, maxBytes),
};

/** A block is a run of sequences: a token, literal bytes and, in all but the last, a match to copy. */
function expandedSize(block: Buffer): number {
  const cursor = new Cursor(block);
  let size = 0;
  while (!cursor.atEnd) {
    const token = cursor.byte();
    const literals = lengthFrom(token >> 4, cursor);
    cursor.skip(literals);
    size += literals;
    if (cursor.atEnd) break;
    cursor.skip(2);
    size += SHORTEST_MATCH + lengthFrom(token & 15, cursor);
  }
  return size;
}

function lengthFrom(nibble: number, cursor: Cursor): number {
  let length = nibble;
  for (let more = nibble === 15; more; ) {
    const byte = cursor.byte();
    length += byte;
    more = byte === 255;
  }
  return length;
}
