import { isJsonObject } from "../../value/json-value.js";
import type { PathSegment } from "../../value/path.js";

/** Keywords that would turn null away even if `type` allowed it. */
const JUDGES_NULL = ["const", "$ref", "$dynamicRef", "allOf", "anyOf", "oneOf", "not", "if"];

/** A schema that also takes null, and the place in it where the original's keywords now are. */
export function orNull(schema: unknown): { schema: unknown; at: PathSegment[] } {
  if (
    !isJsonObject(schema) ||
    JUDGES_NULL.some((keyword) => keyword in schema) ||
    leavesTypeToConcept(schema)
  ) {
    return { schema: { anyOf: [schema, { type: "null" }] }, at: ["anyOf", 0] };
  }
  const widened = { ...schema };
  const types = [schema.type].flat();
  if ("type" in schema && !types.includes("null")) widened.type = [...types, "null"];
  if (Array.isArray(schema.enum) && !schema.enum.includes(null)) widened.enum = [...schema.enum, null];
  return { schema: widened, at: [] };
}

const leavesTypeToConcept = (schema: Record<string, unknown>): boolean =>
  typeof schema.concept === "string" && !("type" in schema || "enum" in schema);
