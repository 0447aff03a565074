import { type Codec, PastBound } from "./codec.js";
import type { Cursor } from "./cursor.js";
import { decompressFrames, type FrameFormat } from "./frames.js";

const LARGEST_BLOCK = 128 * 1024;
const BLOCK_TYPES = { repeatedByte: 1, compressed: 2 };

interface Measures {
  /** Absent from a streamed frame, as the Java client writes. */
  readonly statedSize: number | undefined;
  /** The most that the frame's blocks can hold. */
  readonly capacity: number;
}

/** Makes a codec for any zstd data out of one that reads a single frame, whole and of a believable size. */
export function zstdCodec(engine: Codec): Codec {
  const format: FrameFormat<Measures> = {
    magic: 0xfd2fb528,
    measure,
    decompress(frame, { statedSize = 0, capacity }, maxBytes) {
      if (statedSize > capacity) throw new Error("a frame states a size that its blocks cannot hold");
      if (statedSize > maxBytes) throw new PastBound();
      try {
        return engine.decompress(frame, Math.min(statedSize || capacity, maxBytes));
      } catch (error) {
        const brokeItsWord = error instanceof PastBound && (statedSize > 0 || capacity < maxBytes);
        throw brokeItsWord ? new Error("a frame holds more than its headers allow") : error;
      }
    },
  };
  return {
    compress: engine.compress,
    decompress: (data, maxBytes) => decompressFrames(format, data, maxBytes),
  };
}

/** The layout is that of RFC 8878, section 3.1.1. */
function measure(cursor: Cursor): Measures {
  const descriptor = cursor.byte();
  const singleSegment = (descriptor & 0x20) !== 0;
  const windowLength = singleSegment ? 0 : 1;
  const dictionaryIdLength = (1 << (descriptor & 3)) >> 1;
  const sizeLength = descriptor >> 6 === 0 ? 1 - windowLength : 1 << (descriptor >> 6);
  cursor.skip(windowLength + dictionaryIdLength);
  const size = cursor.littleEndian(sizeLength) + (sizeLength === 2 ? 256 : 0);

  let capacity = 0;
  for (let last = false; !last; ) {
    const header = cursor.littleEndian(3);
    const [type, length] = [(header >> 1) & 3, header >> 3];
    cursor.skip(type === BLOCK_TYPES.repeatedByte ? 1 : length);
    capacity += type === BLOCK_TYPES.compressed ? LARGEST_BLOCK : length;
    last = (header & 1) === 1;
  }
  const hasChecksum = (descriptor & 0x04) !== 0;
  if (hasChecksum) cursor.skip(4);
  return { statedSize: sizeLength === 0 ? undefined : size, capacity };
}
