import { z } from "zod";
import { FORMATS } from "../../enforcer/formats/index.js";
import { WeirError } from "../../errors/weir-error.js";

export type ZodSchema = z.core.$ZodType;

/** By its marks, not its class: the caller's copy of zod need not be ours. Throws for zod 3. */
export function isZod(value: unknown): value is ZodSchema {
  if (typeof value !== "object" || value === null) return false;
  if ("_zod" in value) return true;
  if (!("_def" in value && "safeParse" in value)) return false;
  throw new WeirError("invalid_input", 'this is a zod 3 schema, and Weir takes zod 4: import from "zod/v4".');
}

/** The schema's outline as JSON Schema: which keys it knows, their types, and which are `pii`. */
export function describeZod(schema: ZodSchema): unknown {
  return z.toJSONSchema(schema, {
    io: "input",
    unrepresentable: "any",
    override({ jsonSchema }) {
      // zod judges these itself, and the enforcer would refuse some of its patterns and formats.
      delete jsonSchema.pattern;
      if (!Object.hasOwn(FORMATS, jsonSchema.format ?? "")) delete jsonSchema.format;
      if (jsonSchema.type === "string") delete jsonSchema.allOf;
    },
  });
}
