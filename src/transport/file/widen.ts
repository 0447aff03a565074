import { randomUUID } from "node:crypto";
import { createReadStream, createWriteStream } from "node:fs";
import { realpath, rename, rm, stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";

const [LINE_FEED, QUOTE] = [0x0a, 0x22];

/** Writes a table of Weir's own again, under another header, with each row padded to `width` cells. */
export async function widen(path: string, header: Buffer, delimiter: string, width: number): Promise<void> {
  const separator = delimiter.charCodeAt(0);
  const padding = Buffer.alloc(width, delimiter);

  async function* padded(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    yield header;
    let [cells, isInQuotes, isInHeader] = [1, false, true];
    for await (const chunk of chunks) {
      const parts: Buffer[] = [];
      let start = 0;
      for (let at = 0; at < chunk.length; at++) {
        const byte = chunk[at];
        if (byte === QUOTE) isInQuotes = !isInQuotes;
        else if (byte === separator && !isInQuotes) cells++;
        else if (byte === LINE_FEED && !isInQuotes) {
          if (!isInHeader) parts.push(chunk.subarray(start, at), padding.subarray(cells));
          [start, cells, isInHeader] = [at, 1, false];
        }
      }
      if (!isInHeader) yield Buffer.concat([...parts, chunk.subarray(start)]);
    }
  }

  const file = await realpath(path);
  const temporary = `${file}.${randomUUID().slice(0, 8)}.tmp`;
  try {
    const { mode } = await stat(file);
    await pipeline(
      createReadStream(file),
      padded,
      createWriteStream(temporary, { flags: "wx", mode, flush: true }),
    );
    await rename(temporary, file);
  } finally {
    await rm(temporary, { force: true });
  }
}
