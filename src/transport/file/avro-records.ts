import { inflateRawSync } from "node:zlib";
import {
  blockValues,
  type ContainerHeader,
  readBlockHead,
  readContainerHeader,
  SYNC_BYTES,
} from "../../codec/avro/container.js";
import { encodeJson, Undecodable } from "../../codec/json.js";
import { type WireSchema, WireSchemaError } from "../../contract/wire-schema.js";
import { messageOf, type WeirError } from "../../errors/weir-error.js";
import { loadCodec } from "../kafka/compression/index.js";
import type { ReadAhead } from "./read-ahead.js";
import type { FileRecord } from "./splitter.js";
import { cannotRead } from "./unpack.js";

const MOST_PER_BATCH = 1000;
const BATCH_BYTES = 1024 * 1024;
const LONGEST_BLOCK_HEAD = 20;

export interface AvroReading {
  readonly name: string;
  readonly maxRecordBytes: number;
  readonly maxDepth: number;
  /** The wire schema of the contract that the records are read for. */
  readonly contract?: WireSchema | undefined;
}

type Decompress = (data: Buffer, maxBytes: number) => Buffer;

const DECOMPRESSORS: Readonly<Record<string, () => Promise<Decompress>>> = {
  null: async () => (data) => data,
  deflate: async () => (data, maxOutputLength) => inflateRawSync(data, { maxOutputLength }),
  zstandard: async () => (await loadCodec("zstd")).decompress,
  async snappy() {
    const [{ decompress }, { crc32 }] = await Promise.all([loadCodec("snappy"), import("@node-rs/crc32")]);
    return (data, maxBytes) => {
      const plain = decompress(data.subarray(0, -4), maxBytes);
      if (crc32(plain) !== data.readUInt32BE(data.length - 4)) throw new Error("its checksum is wrong");
      return plain;
    };
  },
};

/** A container file's records as JSON. A record's `line` is its number. */
export async function* avroRecords(input: ReadAhead, reading: AvroReading): AsyncGenerator<FileRecord[]> {
  const { name, maxRecordBytes, maxDepth } = reading;
  const { codec, sync, read, length } = await headerOf(input, reading);
  const decompress = Object.hasOwn(DECOMPRESSORS, codec) ? await DECOMPRESSORS[codec]?.() : undefined;
  if (!decompress) {
    const known = Object.keys(DECOMPRESSORS).join(", ");
    throw cannotRead(name, `its codec is ${JSON.stringify(codec)}, and Weir reads only ${known}`);
  }
  input.bytes = input.bytes.subarray(length);
  for (let line = 1; await input.fill(1); ) {
    const broken = (cause: string): WeirError => cannotRead(`${name} from record ${line} on`, cause);
    await input.fill(LONGEST_BLOCK_HEAD);
    const head = readBlockHead(input.bytes);
    if (!head || head.count < 0 || head.end < head.start) throw broken("a block has no valid size");
    if (head.end > maxRecordBytes) throw broken(`a block claims more than ${maxRecordBytes} bytes`);
    if (!(await input.fill(head.end + SYNC_BYTES))) throw broken("the file is cut short");
    if (sync.compare(input.bytes, head.end, head.end + SYNC_BYTES) !== 0)
      throw broken("a block's end is damaged");
    let data: Buffer;
    try {
      data = decompress(input.bytes.subarray(head.start, head.end), maxRecordBytes);
    } catch (error) {
      throw broken(`a block does not decompress: ${messageOf(error)}`);
    }
    input.bytes = input.bytes.subarray(head.end + SYNC_BYTES);

    const records: FileRecord[] = [];
    let size = 0;
    for (const value of blockValues(data, head.count, read, maxDepth)) {
      if (value instanceof Undecodable) {
        yield records;
        throw broken(`in its block, ${value.finding.message}`);
      }
      const bytes = encodeJson(value);
      records.push({ bytes, line: line++ });
      size += bytes.length;
      if (records.length < MOST_PER_BATCH && size < BATCH_BYTES) continue;
      size = 0;
      yield records.splice(0);
    }
    yield records;
  }
}

async function headerOf(
  input: ReadAhead,
  { name, maxRecordBytes, contract }: AvroReading,
): Promise<ContainerHeader> {
  try {
    for (let more = true; ; more = await input.fill(input.bytes.length * 2 + 1)) {
      const header = readContainerHeader(input.bytes, contract);
      if (header) return header;
      if (!more || input.bytes.length > maxRecordBytes)
        throw cannotRead(name, "its Avro header is cut short or damaged");
    }
  } catch (error) {
    throw error instanceof WireSchemaError ? cannotRead(`the schema in ${name}`, error.message) : error;
  }
}
