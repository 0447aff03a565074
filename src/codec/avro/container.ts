// Avro's object container files: a header with the writer's schema, then blocks of records.

import { parseAvro } from "../../contract/dialects/avro/parse.js";
import { type WireSchema, WireSchemaError } from "../../contract/wire-schema.js";
import { DEFAULT_LIMITS } from "../../value/limits.js";
import { Cursor, type ReadValue } from "../binary-cursor.js";
import { decodeJson } from "../json.js";
import { Undecodable } from "../undecodable.js";
import { orUndefined } from "./peek.js";
import { avroReader } from "./reader.js";

export const CONTAINER_MAGIC = Buffer.from("Obj\x01", "latin1");
export const SYNC_BYTES = 16;

export interface ContainerHeader {
  readonly codec: string;
  readonly sync: Buffer;
  readonly read: ReadValue;
  readonly length: number;
}

export interface BlockHead {
  readonly count: number;
  /** Of the block's data, in bytes from the block's own start. */
  readonly start: number;
  readonly end: number;
}

/** Undefined if the bytes do not hold a whole one. Throws a WireSchemaError. */
export function readContainerHeader(
  bytes: Buffer,
  contract: WireSchema | undefined,
): ContainerHeader | undefined {
  const readMetadata = avroReader({ kind: "map", values: { kind: "bytes" } });
  const header = orUndefined(bytes, CONTAINER_MAGIC.length, (cursor) => ({
    metadata: readMetadata(cursor) as Record<string, string | undefined>,
    sync: Buffer.from(cursor.take(SYNC_BYTES)),
    length: cursor.at,
  }));
  if (!header) return undefined;
  const entry = (key: string): Buffer => Buffer.from(header.metadata[key] ?? "", "base64");
  const schema = decodeJson(entry("avro.schema"), DEFAULT_LIMITS);
  if (schema instanceof Undecodable) throw new WireSchemaError([], "it is not JSON.");
  const read = avroReader(
    parseAvro({ schema, references: [] }),
    contract?.format === "avro" ? parseAvro(contract) : undefined,
  );
  return { codec: entry("avro.codec").toString() || "null", sync: header.sync, read, length: header.length };
}

/** Undefined if the bytes do not start with a whole one. */
export function readBlockHead(bytes: Buffer): BlockHead | undefined {
  return orUndefined(bytes, 0, (cursor) => {
    const [count, size] = [Number(cursor.zigzag()), Number(cursor.zigzag())];
    return { count, start: cursor.at, end: cursor.at + size };
  });
}

/** A block's values. An `Undecodable` ends them, since nothing shows where the next record starts. */
export function* blockValues(
  data: Buffer,
  count: number,
  read: ReadValue,
  maxDepth: number,
): Generator<unknown> {
  let cursor = new Cursor("Avro", data, 0, maxDepth);
  try {
    for (let left = cursor.expect(count); left > 0; left--) {
      cursor = new Cursor("Avro", data, cursor.at, maxDepth);
      yield read(cursor);
    }
    if (cursor.at < data.length) cursor.fail("more bytes follow the block's last record");
  } catch (error) {
    if (!(error instanceof Undecodable)) throw error;
    yield error;
  }
}
