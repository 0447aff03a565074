import { constants } from "node:buffer";
import { PastBound } from "./codec.js";

export type ZlibDecompress = (data: Buffer, options: { maxOutputLength: number }) => Buffer;

/** Runs one of node:zlib's decompressors, which take a bound only from 1 to the size of the largest buffer. */
export function withinBound(decompress: ZlibDecompress, data: Buffer, maxBytes: number): Buffer {
  let output: Buffer;
  try {
    output = decompress(data, { maxOutputLength: Math.min(Math.max(maxBytes, 1), constants.MAX_LENGTH) });
  } catch (error) {
    throw (error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE" ? new PastBound() : error;
  }
  if (output.length > maxBytes) throw new PastBound();
  return output;
}
