// Confluent's framing, which says with which registered schema a key or a value was written.

import type { Header } from "../value/message-context.js";
import { Cursor } from "./binary-cursor.js";
import { malformed, Undecodable } from "./undecodable.js";

export type Part = "key" | "value";

/** A number, or a GUID in its usual text form. */
export type SchemaId = number | string;

export interface Frame {
  readonly id: SchemaId;
  /** The id's header, if it is in one. Protobuf's message indexes then follow it there. */
  readonly header: Buffer | undefined;
  /** Where the id ends, in the header or else in the bytes. */
  readonly end: number;
}

export const HEADER_NAMES = { key: "__key_schema_id", value: "__value_schema_id" } as const;
const [ID_MAGIC, ID_END] = [0, 5];
const [GUID_MAGIC, GUID_END] = [1, 17];
const MAX_MESSAGE_INDEXES = 100;
const FIRST_MESSAGE: readonly number[] = [0];
export const FRAMED = "in Confluent's framing";

/** Undefined for bytes with no frame. JSON and Protobuf never start with a zero byte, but bare Avro can. */
export function frameOf(
  bytes: Buffer,
  headers: readonly Header[],
  part: Part,
): Frame | Undecodable | undefined {
  const header =
    headers.length === 0 ? undefined : headers.findLast(([name]) => name === HEADER_NAMES[part])?.[1];
  if (header)
    return idIn(header, header) ?? malformed(FRAMED, `its header ${HEADER_NAMES[part]} holds no schema id`);
  if (bytes[0] !== ID_MAGIC) return undefined;
  return idIn(bytes, undefined) ?? malformed(FRAMED, "it ends inside the schema id");
}

function idIn(bytes: Buffer, header: Buffer | undefined): Frame | undefined {
  if (bytes[0] === ID_MAGIC && bytes.length >= ID_END)
    return { id: bytes.readUInt32BE(1), header, end: ID_END };
  if (bytes[0] === GUID_MAGIC && bytes.length >= GUID_END)
    return { id: guidAt(bytes, 1), header, end: GUID_END };
  return undefined;
}

function guidAt(bytes: Buffer, at: number): string {
  return bytes.toString("hex", at, at + 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
}

/** Where a payload starts that has no message indexes before it. */
export const payloadStart = ({ header, end }: Frame): number => (header ? 0 : end);

/** Which message of a .proto file the payload is, and where it starts. */
export function messageIndexes(
  bytes: Buffer,
  frame: Frame,
): { indexes: readonly number[]; start: number } | Undecodable {
  const { header, end } = frame;
  if (header?.length === end) return { indexes: FIRST_MESSAGE, start: 0 };
  const cursor = new Cursor(FRAMED, header ?? bytes, end, 0);
  try {
    const count = Number(cursor.zigzag());
    if (count < 0 || count > MAX_MESSAGE_INDEXES) cursor.fail(`it claims ${count} message indexes`, end);
    const indexes =
      count === 0 ? FIRST_MESSAGE : Array.from({ length: count }, () => Number(cursor.zigzag()));
    return { indexes, start: header ? 0 : cursor.at };
  } catch (error) {
    if (error instanceof Undecodable) return error;
    throw error;
  }
}

/** For bytes that could not be read: what their start shows them to be, as the cause of that. */
export function otherFraming(bytes: Buffer, headers: readonly Header[], part: Part): string | undefined {
  const [first, second] = bytes;
  if (first === 3 && (second === 0 || second === 5) && bytes.length >= 18) {
    return `it is in AWS Glue's framing (schema version ${guidAt(bytes, 2)}), which Weir does not read`;
  }
  if (first === 0xc3 && second === 1 && bytes.length >= 10) {
    return "it is in Avro's single-object encoding, which Weir does not read";
  }
  if (bytes.toString("latin1", 0, 4) === "Obj\x01")
    return "it is an Avro container file, which Weir reads only as a file";
  const frame = frameOf(bytes, headers, part);
  // UTF-16 starts with a zero byte too, and would give an id far past any that a registry has reached.
  const isLikely =
    frame && "id" in frame && (typeof frame.id === "string" || (frame.id > 0 && frame.id < 2 ** 24));
  return isLikely
    ? `it seems to be ${FRAMED} (schema ${frame.id}), and this route reads no schema_registry`
    : undefined;
}
