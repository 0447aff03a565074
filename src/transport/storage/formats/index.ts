import { pipeline, Readable } from "node:stream";
import { createGzip } from "node:zlib";
import type { Format, FormatSettings } from "./format.js";
import { linesFormat } from "./lines.js";

/** By the ending of the name; JSON Lines for any other. */
export async function formatFor(name: string, settings: FormatSettings): Promise<Format> {
  if (/\.parquet$/i.test(name)) return (await import("./parquet.js")).parquetFormat(name, settings);
  const format = /\.[ct]sv(\.gz)?$/i.test(name)
    ? await (await import("./table.js")).tableFormat(name, settings)
    : linesFormat;
  if (!/\.gz$/i.test(name)) return format;
  return {
    admit: format.admit,
    async *encode(blocks) {
      // A failure reaches the reader as the last stream's.
      const text = Readable.from(format.encode(blocks), { highWaterMark: 1 });
      yield* pipeline(text, createGzip({ chunkSize: 64 * 1024 }), () => {});
    },
  };
}
