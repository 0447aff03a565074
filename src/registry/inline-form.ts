import { decodeJson, Undecodable } from "../codec/json.js";
import { WireSchemaError } from "../contract/wire-schema.js";
import { DEFAULT_LIMITS } from "../value/limits.js";
import type { RegisteredSchema } from "./registered-schema.js";

export type InlineForm =
  | { readonly avro: unknown; readonly references: readonly unknown[] }
  | { readonly protobuf: string; readonly imports: Readonly<Record<string, string>> };

/** A registered Avro or Protobuf schema as a contract would write it out. Throws a WireSchemaError. */
export function inlineFormOf(
  root: RegisteredSchema,
  references: ReadonlyMap<string, RegisteredSchema>,
): InlineForm {
  const type = root.schemaType ?? "AVRO";
  if (type === "AVRO") return { avro: jsonOf(root), references: [...references.values()].map(jsonOf) };
  if (type !== "PROTOBUF") throw new WireSchemaError([], `its type is ${type}.`);
  const imports = Object.fromEntries([...references].map(([name, { schema }]) => [name, schema]));
  return { protobuf: root.schema, imports };
}

export function jsonOf({ schema }: RegisteredSchema): unknown {
  const json = decodeJson(Buffer.from(schema), DEFAULT_LIMITS);
  if (json instanceof Undecodable) throw new WireSchemaError([], `it is not JSON: ${json.finding.actual}.`);
  return json;
}
