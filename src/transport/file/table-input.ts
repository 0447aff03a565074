import { open } from "node:fs/promises";
import type { TableReading } from "../../codec/csv/header.js";
import type { Text } from "../../codec/csv/rows.js";
import { openContent } from "./content.js";
import { fileError } from "./file-error.js";
import { CHUNK_BYTES, chunksFromStart, type Input } from "./text.js";
import { cannotRead } from "./unpack.js";

export interface OpenInput extends Input {
  close(): Promise<void>;
}

/** A file that is read once, outside a route. */
export async function openFile(path: string | URL, name: string): Promise<OpenInput> {
  try {
    const file = await open(path, "r");
    const close = () => file.close();
    if (!(await file.stat()).isFile()) return { name, chunks: file.createReadStream(), close };
    return { name, chunks: chunksFromStart(file), again: () => chunksFromStart(file), close };
  } catch (error) {
    throw fileError("read", name, error);
  }
}

/** Closing it ends the stream. Bytes in memory can be read twice, as a file can. */
export function openStream(source: Uint8Array | AsyncIterable<Uint8Array | string>, name: string): OpenInput {
  async function* read(): AsyncGenerator<Buffer> {
    for await (const piece of source instanceof Uint8Array ? [source] : source) {
      const bytes = typeof piece === "string" ? Buffer.from(piece) : piece;
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES)
        yield Buffer.from(bytes.subarray(at, at + CHUNK_BYTES));
    }
  }
  const chunks = read();
  // Not awaited: behind gzip, a read that a slow stream has not answered would hold it up.
  const close = async () => void chunks.return(undefined).catch(() => {});
  return { name, chunks, again: source instanceof Uint8Array ? read : undefined, close };
}

/** The text of an input that has to be CSV. */
export async function tableText(input: Input, { options }: Pick<TableReading, "options">): Promise<Text> {
  const content = await openContent(input, { ...options, expectsCsv: true }, () => {});
  if (content.format === "csv") return content.text;
  const format = { json: "JSON", avro: "Avro", parquet: "Parquet" }[content.format];
  throw cannotRead(input.name, `it is ${format}, which has no header`);
}
