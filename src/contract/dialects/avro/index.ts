import { z } from "zod";
import { assembleDocument } from "../../../document/assembled-document.js";
import { isJsonObject } from "../../../value/json-value.js";
import type { PathSegment } from "../../../value/path.js";
import { identityInPath } from "../../identity.js";
import { WireSchemaError } from "../../wire-schema.js";
import type { Dialect } from "../dialect.js";
import type { WireReading } from "../wire-reading.js";
import { avroToJsonSchema } from "./json-schema.js";
import { type AvroField, shortName } from "./model.js";
import { parseAvro } from "./parse.js";
import { defaultValue } from "./values.js";

export const inlineAvro = z.strictObject({ avro: z.unknown(), references: z.array(z.unknown()).default([]) });

export function isAvroRecord(value: unknown): boolean {
  return isJsonObject(value) && value.type === "record" && Array.isArray(value.fields);
}

/** Throws a WireSchemaError. */
export function readAvro({ avro, references }: z.output<typeof inlineAvro>): WireReading {
  const wire = { format: "avro", schema: avro, references } as const;
  const fields: [AvroField, readonly PathSegment[]][] = [];
  const strays: { path: PathSegment[]; message: string }[] = [];
  const type = parseAvro(wire, (field, path, json, unbound) => {
    if ("coercion" in json) {
      const message = "an Avro message is never rewritten, so a field cannot have a coercion.";
      throw new WireSchemaError([...path, "coercion"], message);
    }
    fields.push([field, path]);
    for (const concept of unbound) {
      const message = `${field.name} is not bound to ${concept}: a field has one concept, for all its values.`;
      strays.push({ path: [...path, "type"], message });
    }
  });
  const warnings = fields
    .filter(([field]) => field.default !== undefined && defaultValue(field.type, field.default) === undefined)
    .map(([{ name }, path]) => ({
      path: [...path, "default"],
      message: `the default of ${name} does not fit its type, and is never filled in.`,
    }));
  return { wire, schema: avroToJsonSchema(type), warnings: [...warnings, ...strays] };
}

/** A schema by itself is a contract, named after its file. */
export const avro: Dialect = {
  holds: "schemas",
  recognises: (value) => isAvroRecord(value) || (Object.hasOwn(value, "avro") && !("schema" in value)),
  translate(schema, { document, uri }) {
    const written = isJsonObject(schema.avro) ? schema.avro : schema;
    const ownName = typeof written.name === "string" ? shortName(written.name) : undefined;
    const contract = {
      name: identityInPath(uri).name ?? ownName,
      description: typeof written.doc === "string" ? written.doc : undefined,
      schema,
    };
    const translated = assembleDocument(document, contract, [{ at: ["schema"], document, path: [] }]);
    return [{ document: translated, uri, unknownKeywords: "refuse", warnings: [] }];
  },
};
