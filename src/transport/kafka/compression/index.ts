import { messageOf, WeirError } from "../../../errors/weir-error.js";
import { type Codec, PastBound } from "./codec.js";

export type { Codec };

/** A name's index is its id in a batch's attributes. */
export const COMPRESSIONS = ["none", "gzip", "snappy", "lz4", "zstd"] as const;
export type Compression = (typeof COMPRESSIONS)[number];

const MODULES: Readonly<Record<Compression, () => Promise<{ codec: Codec }>>> = {
  none: () => import("./none.js"),
  gzip: () => import("./gzip.js"),
  snappy: () => import("./snappy.js"),
  lz4: () => import("./lz4.js"),
  zstd: () => import("./zstd.js"),
};

/** Loads a codec's package on first use. Its `decompress` throws only WeirErrors of code `invalid_input`. */
export async function loadCodec(name: Compression): Promise<Codec> {
  const { codec } = await MODULES[name]().catch((cause: unknown) => {
    throw new WeirError("invalid_config", `cannot load ${name} compression: ${messageOf(cause)}`, { cause });
  });
  const batch = name === "none" ? "an uncompressed batch" : `a batch compressed with ${name}`;
  return {
    compress: codec.compress,
    decompress(data, maxBytes) {
      try {
        return codec.decompress(data, maxBytes);
      } catch (cause) {
        const fault =
          cause instanceof PastBound
            ? `holds more than the limit of ${maxBytes} bytes`
            : `cannot be read: ${messageOf(cause)}`;
        throw new WeirError("invalid_input", `${batch} ${fault}`, { cause });
      }
    },
  };
}
