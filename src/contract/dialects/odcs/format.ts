import { z } from "zod";
import { isNumeric, type Numeric } from "../../../value/exact-number.js";

/** YAML takes an unquoted `2024` for a number. */
const text = z.union([z.string(), z.number().transform(String)], "must be text");
const numeric = z.custom<Numeric>(isNumeric, "must be a number");
const count = z.int().min(0).nullish();
const flag = z.boolean().nullish();
/** Each entry is checked when it is reached, so that a fault in one object does not keep another from loading. */
const entries = z.array(z.unknown()).nullish();

/** Keys that promise nothing about a message. They are named so that a misspelt key is refused. */
const descriptive = (keys: string) =>
  Object.fromEntries(keys.split(" ").map((key) => [key, z.unknown().optional()])) as Record<never, never>;

const element = {
  ...descriptive("id businessName authoritativeDefinitions customProperties"),
  name: text.nullish(),
  physicalName: text.nullish(),
  physicalType: text.nullish(),
  description: text.nullish(),
  tags: z.array(text).nullish(),
  properties: entries,
  relationships: entries,
  quality: entries,
};

export const schemaObject = z.strictObject({
  ...element,
  ...descriptive("dataGranularityDescription"),
  name: text,
  logicalType: z.literal("object").nullish(),
});

export const property = z.strictObject({
  ...element,
  ...descriptive("partitioned partitionKeyPosition encryptedName examples criticalDataElement"),
  ...descriptive("transformSourceObjects transformLogic transformDescription primaryKeyPosition"),
  logicalType: z
    .enum(["string", "date", "timestamp", "time", "number", "integer", "object", "array", "boolean"])
    .nullish(),
  logicalTypeOptions: z.unknown().optional(),
  items: z.unknown().optional(),
  required: flag,
  unique: flag,
  primaryKey: flag,
  classification: text.nullish(),
});

/** In 3.0 an exclusive bound is a flag beside the bound, and in 3.1 a bound itself. */
const bounds = <T extends z.ZodType>(bound: T) => ({
  minimum: bound.nullish(),
  maximum: bound.nullish(),
  exclusiveMinimum: z.union([z.boolean(), bound]).nullish(),
  exclusiveMaximum: z.union([z.boolean(), bound]).nullish(),
});

export const OPTIONS = {
  string: z.strictObject({
    minLength: count,
    maxLength: count,
    pattern: text.nullish(),
    format: text.nullish(),
  }),
  number: z.strictObject({ ...bounds(numeric), multipleOf: numeric.nullish(), format: text.nullish() }),
  time: z.strictObject({
    ...bounds(text),
    format: text.nullish(),
    timezone: flag,
    defaultTimezone: text.nullish(),
  }),
  array: z.strictObject({ minItems: count, maxItems: count, uniqueItems: flag }),
  object: z.strictObject({ minProperties: count, maxProperties: count, required: z.array(text).nullish() }),
  none: z.strictObject({}),
};

const range = z.tuple([numeric, numeric]).nullish();

export const qualityCheck = z.strictObject({
  ...descriptive("authoritativeDefinitions businessImpact customProperties dimension method tags"),
  ...descriptive("schedule scheduler"),
  id: text.nullish(),
  name: text.nullish(),
  description: text.nullish(),
  severity: text.nullish(),
  unit: text.nullish(),
  type: z.enum(["text", "library", "sql", "custom"]).nullish(),
  metric: z.enum(["nullValues", "missingValues", "invalidValues", "duplicateValues", "rowCount"]).nullish(),
  arguments: z
    .looseObject({
      missingValues: entries,
      validValues: entries,
      pattern: text.nullish(),
      properties: z.array(text).nullish(),
    })
    .nullish(),
  rule: text.nullish(),
  validValues: entries,
  query: text.nullish(),
  engine: text.nullish(),
  implementation: z.unknown().optional(),
  mustBe: z.unknown().optional(),
  mustNotBe: z.unknown().optional(),
  mustBeGreaterThan: numeric.nullish(),
  mustBeGreaterOrEqualTo: numeric.nullish(),
  mustBeLessThan: numeric.nullish(),
  mustBeLessOrEqualTo: numeric.nullish(),
  mustBeBetween: range,
  mustNotBeBetween: range,
});

const members = z.array(
  z.looseObject({
    username: text.nullish(),
    name: text.nullish(),
    role: text.nullish(),
    dateOut: text.nullish(),
  }),
);

const serviceLevel = z.strictObject({
  ...descriptive("id valueExt driver description scheduler schedule"),
  property: text,
  value: z.unknown(),
  unit: text.nullish(),
  element: text.nullish(),
});

export const odcsFile = z.strictObject({
  ...descriptive("$schema apiVersion kind version tenant servers dataProduct price roles"),
  ...descriptive("customProperties contractCreatedTs"),
  id: text.nullish(),
  name: text.nullish(),
  status: text.nullish(),
  domain: text.nullish(),
  tags: z.array(text).nullish(),
  description: z.union([z.string(), z.looseObject({ purpose: text.nullish() })]).nullish(),
  schema: entries,
  team: z.union([members, z.looseObject({ name: text.nullish(), members: members.nullish() })]).nullish(),
  support: z.array(z.looseObject({ channel: text.nullish(), url: text.nullish() })).nullish(),
  authoritativeDefinitions: z.array(z.looseObject({ url: text.nullish() })).nullish(),
  slaDefaultElement: text.nullish(),
  slaProperties: z.array(serviceLevel).nullish(),
});

export type OdcsFile = z.output<typeof odcsFile>;
export type SchemaObject = z.output<typeof schemaObject>;
export type Property = z.output<typeof property>;
export type QualityCheck = z.output<typeof qualityCheck>;
