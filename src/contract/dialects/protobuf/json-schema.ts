import { annotated, bound, type Schema, schemaWithDefinitions } from "../named-schemas.js";
import type { ProtoField, ProtoMessage, ProtoType } from "./model.js";
import { NULL_VALUE, SCALAR_SCHEMAS, WELL_KNOWN_TYPES } from "./well-known-types.js";

type Refer = (message: ProtoMessage) => Schema;

/** The JSON Schema of the values that a message's bytes are read as. `onField` sees each field that it reaches. */
export function protobufToJsonSchema(
  root: ProtoMessage,
  onField?: (field: ProtoField, holder: ProtoMessage) => void,
): Schema {
  function messageSchema(message: ProtoMessage, refer: Refer): Schema {
    const { fields } = message;
    for (const field of fields) onField?.(field, message);
    const required = fields.filter(({ label }) => label === "required").map(({ name }) => name);
    const properties = Object.fromEntries(
      fields.map((field) => [field.name, annotated(fieldSchema(field, refer), field)]),
    );
    return annotated({ type: "object", ...(required.length > 0 && { required }), properties }, message);
  }
  const plain = WELL_KNOWN_TYPES.has(root.name) ? undefined : root;
  return schemaWithDefinitions(plain, messageSchema, (refer) => schemaOf(root, refer));
}

function fieldSchema(field: ProtoField, refer: Refer): Schema {
  const { label, type } = field;
  const schema = bound(schemaOf(type, refer), field);
  if (label === "repeated") return { type: "array", items: schema };
  return label === "map" ? { type: "object", additionalProperties: schema } : schema;
}

function schemaOf(type: ProtoType, refer: Refer): Schema {
  if (type.kind === "message") return WELL_KNOWN_TYPES.get(type.name)?.schema ?? refer(type);
  if (type.kind !== "enum") return SCALAR_SCHEMAS[type.kind];
  if (type.name === NULL_VALUE) return { type: "null" };
  return { type: "string", enum: type.values.map(([name]) => name) };
}
