import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { ENVELOPE_COLUMN } from "../../codec/parquet/dead-letters.js";
import { ParquetFile, type ParquetRow } from "../../codec/parquet/reader.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import { loadCodec } from "../kafka/compression/index.js";
import type { FileRecord } from "./splitter.js";
import type { Input } from "./text.js";
import { cannotRead } from "./unpack.js";

const MOST_PER_BATCH = 1000;
const BATCH_BYTES = 1024 * 1024;

type Decompress = (data: Buffer, size: number) => Buffer;

const DECOMPRESSORS: Readonly<Record<string, () => Promise<Decompress>>> = {
  UNCOMPRESSED: async () => (data) => data,
  SNAPPY: async () => (await loadCodec("snappy")).decompress,
  GZIP: async () => (data, size) => gunzipSync(data, { maxOutputLength: size }),
  BROTLI: async () => (data, size) => brotliDecompressSync(data, { maxOutputLength: size }),
  ZSTD: async () => (await loadCodec("zstd")).decompress,
  async LZ4_RAW() {
    const { uncompressSync } = await import("lz4-napi");
    return (data, size) => {
      // The library expects a block to follow its size.
      const sized = Buffer.concat([Buffer.alloc(4), data]);
      sized.writeUInt32LE(size);
      return uncompressSync(sized);
    };
  },
};

async function decompressor(codec: string) {
  const decompress = await DECOMPRESSORS[codec]?.();
  if (!decompress)
    throw new Error(`its codec is ${codec}, and Weir reads only ${Object.keys(DECOMPRESSORS).join(", ")}`);
  return ({ buffer, byteOffset, length }: Uint8Array, size: number): Uint8Array => {
    try {
      const page = size === 0 ? Buffer.alloc(0) : decompress(Buffer.from(buffer, byteOffset, length), size);
      if (page.length !== size) throw new RangeError("its size is wrong");
      return page;
    } catch (cause) {
      throw new Error("a page does not decompress", { cause });
    }
  };
}

/** A Parquet file's rows as JSON. A record's `line` is its number. */
export async function* parquetRecords(
  { name, seekable }: Input,
  contracts: readonly CompiledContract[],
  maxRowBytes: number,
): AsyncGenerator<FileRecord[]> {
  if (!seekable) throw cannotRead(name, "Parquet is read from its end, so it cannot be piped or followed");
  const records: FileRecord[] = [];
  let [line, size] = [1, 0];
  try {
    const file = await ParquetFile.open(seekable);
    const givesEnvelopes = contracts.length === 0 && file.columnNames.at(-1) === ENVELOPE_COLUMN;
    const shapes = contracts.map(({ shape }) => shape);
    for await (const rows of file.groups({ shapes, maxRowBytes, decompressor })) {
      for (const row of rows) {
        const bytes = Buffer.from(givesEnvelopes ? envelopeIn(row) : row.text);
        records.push({ bytes, line: line++, fault: row.fault });
        size += bytes.length;
        if (records.length < MOST_PER_BATCH && size < BATCH_BYTES) continue;
        size = 0;
        yield records.splice(0);
      }
    }
  } catch (error) {
    yield records;
    if (error instanceof WeirError) throw error;
    const isDecoders = error instanceof RangeError || error instanceof TypeError;
    const cause = isDecoders ? "a page is damaged" : messageOf(error);
    throw cannotRead(`${name} as Parquet${line === 1 ? "" : ` from row ${line} on`}`, cause);
  }
  yield records;
}

const envelopeIn = ({ text }: ParquetRow): string => String(JSON.parse(text)[ENVELOPE_COLUMN]);
