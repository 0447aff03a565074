import { orNull } from "../../../enforcer/schema/or-null.js";
import { annotated, bound, type Meant, type Schema, schemaWithDefinitions } from "../named-schemas.js";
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
    fields.map((field) => [field.name, annotated(fieldSchema(field.type, field, refer), field)]),
  );
  return annotated({ type: "object", ...(required.length > 0 && { required }), properties }, record);
}

const isCollection = ({ kind }: AvroType): boolean => kind === "array" || kind === "map";

/** The concept of an array or a map binds its values, which have no field of their own to say so. */
function fieldSchema(type: AvroType, meant: Meant, refer: Refer): Schema {
  const options = type.kind === "union" ? type.branches.filter(({ kind }) => kind !== "null") : [type];
  const holdsValues = options.length > 0 && options.every(isCollection);
  return holdsValues ? schemaOf(type, refer, meant) : bound(schemaOf(type, refer), meant);
}

function schemaOf(type: AvroType, refer: Refer, ofValues: Meant = {}): Schema {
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
      return { type: "array", items: fieldSchema(type.items, ofValues, refer) };
    case "map":
      return { type: "object", additionalProperties: fieldSchema(type.values, ofValues, refer) };
    case "union": {
      const others = type.branches.filter(({ kind }) => kind !== "null");
      const anyOf = type.branches.map((branch) => schemaOf(branch, refer, ofValues));
      if (others.length !== 1) return { anyOf };
      const only = schemaOf(others[0] as AvroType, refer, ofValues);
      return anyOf.length === 1 ? only : (orNull(only).schema as Schema);
    }
    default:
      return PRIMITIVE_SCHEMAS[type.kind];
  }
}
