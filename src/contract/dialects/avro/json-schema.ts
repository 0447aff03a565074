import { orNull } from "../../../enforcer/schema/or-null.js";
import { annotated, bound, type Schema, schemaWithDefinitions } from "../named-schemas.js";
import { logicalType } from "./logical-types.js";
import type { AvroPrimitive, AvroRecord, AvroType } from "./model.js";

type Refer = (record: AvroRecord) => Schema;

const PRIMITIVE_SCHEMAS: Readonly<Record<AvroPrimitive["kind"], Schema>> = {
  null: { type: "null" },
  boolean: { type: "boolean" },
  int: { type: "integer", format: "int32" },
  long: { type: "integer", format: "int64" },
  float: { type: "number", format: "float" },
  double: { type: "number" },
  bytes: { type: "string", format: "byte" },
  string: { type: "string" },
};

/** The JSON Schema of the values that an Avro type's bytes are read as. */
export function avroToJsonSchema(root: AvroType): Schema {
  const record = root.kind === "record" ? root : undefined;
  return schemaWithDefinitions(record, recordSchema, (refer) => schemaOf(root, refer));
}

function recordSchema(record: AvroRecord, refer: Refer): Schema {
  const { fields } = record;
  const required = fields.filter((field) => field.default === undefined).map(({ name }) => name);
  const properties = Object.fromEntries(
    fields.map((field) => [field.name, annotated(bound(schemaOf(field.type, refer), field), field)]),
  );
  return annotated({ type: "object", ...(required.length > 0 && { required }), properties }, record);
}

function schemaOf(type: AvroType, refer: Refer): Schema {
  if ("logical" in type && type.logical) return logicalType(type.logical).schema(type.logical);
  switch (type.kind) {
    case "record":
      return refer(type);
    case "enum":
      return { type: "string", enum: type.symbols };
    case "fixed": {
      const length = Math.ceil(type.size / 3) * 4;
      return { ...PRIMITIVE_SCHEMAS.bytes, minLength: length, maxLength: length };
    }
    case "array":
      return { type: "array", items: schemaOf(type.items, refer) };
    case "map":
      return { type: "object", additionalProperties: schemaOf(type.values, refer) };
    case "union": {
      const others = type.branches.filter(({ kind }) => kind !== "null");
      const anyOf = type.branches.map((branch) => schemaOf(branch, refer));
      if (others.length !== 1) return { anyOf };
      const only = schemaOf(others[0] as AvroType, refer);
      return anyOf.length === 1 ? only : (orNull(only).schema as Schema);
    }
    default:
      return PRIMITIVE_SCHEMAS[type.kind];
  }
}
