import { compress, decompress, init } from "@bokuweb/zstd-wasm";
import { messageOf } from "../../../errors/weir-error.js";
import { PastBound } from "./codec.js";
import { zstdCodec } from "./zstd-frame.js";

const DESTINATION_TOO_SMALL = "-70";

/** The module's memory ends at 2 GiB, and the package does not notice an allocation that fails. */
const MOST_BYTES = 2 ** 29;

// A second call would swap the memory under the functions that the first one bound, so it is made on import.
await init();

const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

export const codec = zstdCodec({
  compress: (data) => asBuffer(compress(data)),
  decompress(frame, maxBytes) {
    if (maxBytes > MOST_BYTES) throw new Error("a frame of over 512 MiB needs Node 22.15 or later");
    try {
      return asBuffer(decompress(frame, { defaultHeapSize: maxBytes }));
    } catch (error) {
      const code = /-\d+$/.exec(messageOf(error))?.[0];
      if (code === undefined) throw error;
      throw code === DESTINATION_TOO_SMALL ? new PastBound() : new Error(`zstd's error ${code.slice(1)}`);
    }
  },
});
