import { gunzipSync, gzipSync } from "node:zlib";
import type { Codec } from "./codec.js";
import { withinBound } from "./zlib-bound.js";

export const codec: Codec = {
  compress: (data) => gzipSync(data),
  decompress: (data, maxBytes) => withinBound(gunzipSync, data, maxBytes),
};
