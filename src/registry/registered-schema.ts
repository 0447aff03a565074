import { z } from "zod";

const list = <Item extends z.ZodType>(item: Item) =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

const reference = z.object({ name: z.string(), subject: z.string(), version: z.int() });

const rule = z.object({
  name: z.string(),
  doc: z.string().nullish(),
  kind: z.string().nullish(),
  type: z.string().nullish(),
  expr: z.string().nullish(),
  onFailure: z.string().nullish(),
  disabled: z.boolean().nullish(),
});

/** What Weir reads of the registry's answer for a schema. */
export const registeredSchema = z.object({
  schema: z.string(),
  /** Left out for Avro. */
  schemaType: z.string().nullish(),
  references: list(reference),
  /** Given only for a subject's version. */
  version: z.int().nullish(),
  metadata: z.object({ tags: z.record(z.string(), z.array(z.string())).nullish() }).nullish(),
  ruleSet: z
    .object({ domainRules: list(rule), migrationRules: list(rule), encodingRules: list(rule) })
    .nullish(),
});

export type RegisteredSchema = z.infer<typeof registeredSchema>;
export type Reference = z.infer<typeof reference>;
export type RegisteredRule = z.infer<typeof rule>;
