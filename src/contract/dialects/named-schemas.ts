import { FOREIGN_BINDING } from "../../enforcer/meaning.js";
import { toPointer } from "../pointer.js";

export type Schema = Record<string, unknown>;

/** A JSON Schema whose named types are each written once: the root's in place, the others under `$defs`. */
export function schemaWithDefinitions<Type extends { readonly name: string }>(
  root: Type | undefined,
  define: (type: Type, refer: (type: Type) => Schema) => Schema,
  top: (refer: (type: Type) => Schema) => Schema,
): Schema {
  const reached = new Set<Type>();
  const refer = (type: Type): Schema => {
    if (type === root) return { $ref: "#" };
    reached.add(type);
    return { $ref: `#${toPointer(["$defs", type.name])}` };
  };
  const schema = root ? define(root, refer) : top(refer);
  const definitions: [string, Schema][] = [];
  // The set grows while it is walked.
  for (const type of reached) definitions.push([type.name, define(type, refer)]);
  return {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    ...schema,
    ...(definitions.length > 0 && { $defs: Object.fromEntries(definitions) }),
  };
}

/** A field's schema with what its author said of it. */
export function annotated(schema: Schema, { doc, pii }: { doc: string | undefined; pii?: boolean }): Schema {
  return { ...schema, ...(doc && { description: doc }), ...(pii && { pii }) };
}

/** What a field of another format says of its meaning. */
export interface Meant {
  readonly concept?: string | undefined;
  readonly unit?: string | undefined;
}

export function bound(schema: Schema, { concept, unit }: Meant): Schema {
  return concept ? { ...schema, concept, [FOREIGN_BINDING]: true, ...(unit && { unit }) } : schema;
}
