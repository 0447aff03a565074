import zlib from "node:zlib";
import type { Codec } from "./codec.js";
import { withinBound, type ZlibDecompress } from "./zlib-bound.js";
import { zstdCodec } from "./zstd-frame.js";

/** Node has these from 22.15 on. */
const { zstdCompressSync, zstdDecompressSync } = zlib as {
  zstdCompressSync?: (data: Buffer) => Buffer;
  zstdDecompressSync?: ZlibDecompress;
};

export const codec: Codec =
  zstdCompressSync && zstdDecompressSync
    ? zstdCodec({
        compress: (data) => zstdCompressSync(data),
        decompress: (frame, maxBytes) => withinBound(zstdDecompressSync, frame, maxBytes),
      })
    : (await import("./zstd-wasm.js")).codec;
