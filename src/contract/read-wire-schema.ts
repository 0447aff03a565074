import type { z } from "zod";
import { checkShape } from "../document/check-shape.js";
import type { Document } from "../document/document.js";
import type { Problem } from "../errors/load-error.js";
import { isJsonObject } from "../value/json-value.js";
import type { PathSegment } from "../value/path.js";
import { inlineAvro, isAvroRecord, readAvro } from "./dialects/avro/index.js";
import { inlineProtobuf, isProtoText, readProtobuf } from "./dialects/protobuf/index.js";
import type { WireReading } from "./dialects/wire-reading.js";
import { type WireSchema, WireSchemaError } from "./wire-schema.js";

export interface WrittenWireSchema {
  readonly schema: unknown;
  readonly wire?: WireSchema;
  readonly problems: Problem[];
  readonly warnings?: readonly Problem[];
}

/** Undefined unless a contract's `schema` is Avro or Protobuf, written out. */
export function readWireSchema(schema: unknown, document: Document): WrittenWireSchema | undefined {
  // In the short forms, the schema stands where the long form has its first key.
  const shortForm = isAvroRecord(schema) ? { avro: schema } : isProtoText(schema) && { protobuf: schema };
  const written: unknown = shortForm || schema;
  const problemAt = (path: readonly PathSegment[], message: string, offset?: number): Problem =>
    document.problemAt(["schema", ...path.slice(shortForm ? 1 : 0)], message, { offset });

  function read<Form>(form: z.ZodType<Form>, reader: (form: Form) => WireReading): WrittenWireSchema {
    const checked = checkShape(form, written, document, ["schema"]);
    if (!checked.ok) return { schema: {}, problems: checked.problems };
    try {
      const reading = reader(checked.value);
      const warnings = reading.warnings.map(({ path, message }) => problemAt(path, message));
      return { ...reading, problems: [], warnings };
    } catch (error) {
      if (!(error instanceof WireSchemaError)) throw error;
      return { schema: {}, problems: [problemAt(error.path, error.message, error.offset)] };
    }
  }

  if (!isJsonObject(written)) return undefined;
  if (Object.hasOwn(written, "avro")) return read(inlineAvro, readAvro);
  return Object.hasOwn(written, "protobuf") ? read(inlineProtobuf, readProtobuf) : undefined;
}
