import { type Codec, PastBound } from "./codec.js";

export const codec: Codec = {
  compress: (data) => data,
  decompress(data, maxBytes) {
    if (data.length > maxBytes) throw new PastBound();
    return data;
  },
};
