import { z } from "zod";

/** What may be written for a zod description, in draft 7, which every editor reads. */
export function described(description) {
  const { $schema, ...schema } = z.toJSONSchema(description, {
    io: "input",
    target: "draft-7",
    override({ jsonSchema }) {
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return schema;
}

export const mapValues = (object, change) =>
  Object.fromEntries(Object.entries(object).map(([key, value]) => [key, change(value, key)]));
