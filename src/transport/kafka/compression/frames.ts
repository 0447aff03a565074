import { joined } from "./codec.js";
import { Cursor } from "./cursor.js";

/** LZ4 and zstd share a kind of frame that holds no content. The last four bits of its magic number are free. */
const SKIPPABLE = 0x184d2a5;

/** LZ4 and zstd data is a run of frames, of which the libraries read only the first. */
export interface FrameFormat<Measures> {
  readonly magic: number;
  /** Walks from just after the magic number to the frame's end, without decompressing. */
  measure(cursor: Cursor): Measures;
  decompress(frame: Buffer, measures: Measures, maxBytes: number): Buffer;
}

export function decompressFrames<Measures>(
  format: FrameFormat<Measures>,
  data: Buffer,
  maxBytes: number,
): Buffer {
  const cursor = new Cursor(data);
  const parts: Buffer[] = [];
  let room = maxBytes;
  do {
    const start = cursor.position;
    const magic = cursor.littleEndian(4);
    if (magic >>> 4 === SKIPPABLE) {
      cursor.skip(cursor.littleEndian(4));
      continue;
    }
    if (magic !== format.magic) throw new Error(`no frame starts at byte ${start}`);
    const measures = format.measure(cursor);
    const part = format.decompress(data.subarray(start, cursor.position), measures, room);
    if (part.length > 0) parts.push(part);
    room -= part.length;
  } while (!cursor.atEnd);
  return joined(parts);
}
