import { type AvroType, shortName } from "../contract/dialects/avro/model.js";
import { parseAvro } from "../contract/dialects/avro/parse.js";
import { bytesReading } from "../contract/dialects/avro/values.js";
import type { ProtoSource } from "../contract/dialects/protobuf/link.js";
import type { ProtoMessage } from "../contract/dialects/protobuf/model.js";
import { ProtoFile, parseProtobuf } from "../contract/dialects/protobuf/parse.js";
import type { AvroSchema, WireSchema } from "../contract/wire-schema.js";
import type { Limits } from "../value/limits.js";
import { orUndefined } from "./avro/peek.js";
import { avroReader } from "./avro/reader.js";
import { decodeWhole, type ReadValue } from "./binary-cursor.js";
import { FRAMED, type Frame, messageIndexes, payloadStart } from "./framing.js";
import { decodeJson } from "./json.js";
import { protobufReader } from "./protobuf/reader.js";
import { malformed, Undecodable } from "./undecodable.js";

/** One type of record, as a producer lays it out. */
export interface Layout {
  readonly format: "Avro" | "Protobuf" | "JSON";
  /** The record's or message's full name, or a JSON Schema's title. */
  readonly name: string | undefined;
  /** The value, or an `Undecodable`. Given the contract's wire schema, it is the one that its consumers see. */
  decode(bytes: Buffer, start: number, limits: Limits, contract?: WireSchema): unknown;
}

export interface Payload {
  readonly layout: Layout;
  /** Where it starts in the bytes. */
  readonly start: number;
}

/** A registered schema. It finds the payload of a message whose frame names it. */
export type WriterSchema = (bytes: Buffer, frame: Frame) => Payload | Undecodable;

/** Throws a WireSchemaError, as the next does. */
export function avroWriter(schema: Pick<AvroSchema, "schema" | "references">): WriterSchema {
  const type = parseAvro(schema);
  const layout = avroLayout(type);
  if (type.kind !== "union") return (_bytes, frame) => ({ layout, start: payloadStart(frame) });
  // A union at the top puts several types on one topic, and a message's name is its branch's.
  const branches = type.branches.map((branch) => ({
    ...layout,
    name: "name" in branch ? branch.name : undefined,
  }));
  return (bytes, frame) => {
    const start = payloadStart(frame);
    const index = orUndefined(bytes, start, (cursor) => cursor.zigzag());
    const branch = branches[Number(index)];
    return branch
      ? { layout: branch, start }
      : malformed("Avro", `the union has no such branch at byte ${start}`);
  };
}

export function protobufWriter(source: ProtoSource): WriterSchema {
  const file = new ProtoFile(source);
  const layouts = new Map<ProtoMessage, Layout>();
  return (bytes, frame) => {
    const found = messageIndexes(bytes, frame);
    if (found instanceof Undecodable) return found;
    const message = file.messageAt(found.indexes);
    if (!message)
      return malformed(FRAMED, `schema ${frame.id} has no message at the indexes [${found.indexes}]`);
    const layout = layouts.get(message) ?? protobufLayout(message);
    layouts.set(message, layout);
    return { layout, start: found.start };
  };
}

export function jsonWriter(name: string | undefined): WriterSchema {
  const layout = jsonLayout(name);
  return (_bytes, frame) => ({ layout, start: payloadStart(frame) });
}

export function jsonLayout(name: string | undefined): Layout {
  return {
    format: "JSON",
    name,
    decode: (bytes, start, limits) => decodeJson(start === 0 ? bytes : bytes.subarray(start), limits),
  };
}

/** For messages with no frame, which are written with the contract's own schema. */
export function layoutOf(wire: WireSchema): Layout {
  return wire.format === "avro" ? avroLayout(parseAvro(wire)) : protobufLayout(parseProtobuf(wire));
}

function avroLayout(type: AvroType): Layout {
  return binaryLayout("Avro", "name" in type ? type.name : undefined, (contract) => {
    if (type.kind !== "bytes")
      return avroReader(type, contract?.format === "avro" ? parseAvro(contract) : undefined);
    // Confluent's serializers write a schema of mere bytes without their length.
    const ofBytes = bytesReading(type.logical);
    return (cursor) => ofBytes(cursor.take(cursor.end - cursor.at));
  });
}

function protobufLayout(message: ProtoMessage): Layout {
  return binaryLayout("Protobuf", message.name, (contract) => {
    if (contract?.format !== "protobuf") return protobufReader(message);
    if (shortName(contract.message) === shortName(message.name))
      return protobufReader(message, parseProtobuf(contract));
    // Every field may be left out, so a message of any other type would pass.
    return () => {
      throw malformed(`Protobuf's ${contract.message}`, `it was written as ${message.name}`);
    };
  });
}

function binaryLayout(
  format: Layout["format"],
  name: string | undefined,
  readerFor: (contract?: WireSchema) => ReadValue,
): Layout {
  const plain = readerFor();
  const readers = new WeakMap<WireSchema, ReadValue>();
  return {
    format,
    name,
    decode(bytes, start, limits, contract) {
      let read = contract ? readers.get(contract) : plain;
      if (!read) {
        read = readerFor(contract);
        readers.set(contract as WireSchema, read);
      }
      return decodeWhole(format, read, bytes, start, limits);
    },
  };
}
