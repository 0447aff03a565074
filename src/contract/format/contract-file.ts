import { z } from "zod";
import { governance } from "./governance.js";
import { lifecycle } from "./lifecycle.js";
import { quality } from "./quality.js";
import { rule } from "./rule.js";

export const STATUSES = ["draft", "active", "deprecated", "retired"] as const;
export type Status = (typeof STATUSES)[number];

const MOMENT = "must be a date such as 2027-06-30, or a time such as 2027-06-30T12:00:00Z";
const mapping = z.record(z.string(), z.unknown());

export const contractOptions = z.strictObject({
  strict: z.boolean().default(false).describe("A key that the schema does not name is a violation."),
  formats: z.enum(["assert", "annotate"]).default("assert").describe("With annotate, format is not checked."),
  defaults: z
    .enum(["ignore", "apply"])
    .default("ignore")
    .describe("With apply, default values are filled in."),
  duplicate_keys: z
    .enum(["allow", "reject"])
    .default("allow")
    .describe("With reject, a JSON object that gives a key twice is a violation."),
});

/** Weir's own contract format. The reader sets `x-` keys aside before it checks the rest against this. */
export const contractFile = z
  .strictObject({
    $schema: z.string().optional().describe("Tells an editor where to find this description."),
    weir: z
      .literal([1, "1"], "must be 1, the only format that this release reads")
      .optional()
      .describe("The format."),
    name: z
      .string()
      .regex(/^[^\s@]+$/, 'must be one word without "@", such as order-placed')
      .optional()
      .describe("What routes call the contract. Taken from the file's path when left out."),
    version: z.union([z.string(), z.number()]).optional().describe("A semantic version, such as 1.2.0."),
    status: z.enum(STATUSES).default("active").describe("Routes use active and deprecated versions."),
    sunset: z
      .union([z.iso.date(MOMENT), z.iso.datetime({ offset: true, error: MOMENT })], MOMENT)
      .optional()
      .describe("When the version counts as retired. A date means its first moment in UTC."),
    compatibility: z
      .enum(["backward", "forward", "full", "none"])
      .default("backward")
      .describe("What this version promises about the one before it."),
    ...governance.shape,
    ...contractOptions.shape,
    schema: z
      .union([mapping, z.string().min(1), z.boolean()])
      .optional()
      .describe(
        "A JSON Schema, Avro or Protobuf, or where to find one: ./order.json, ./order.avsc, ./order.proto#Order.",
      ),
    fields: mapping.optional().describe("A short form in place of schema: each field's name and type."),
    rules: z.array(rule).default([]).describe("Checks across fields, in SQL or CEL."),
    lifecycle: lifecycle.optional().describe("Fields that are required or optional by state."),
    quality: quality.optional().describe("Thresholds over a window of messages."),
    examples: z
      .strictObject({
        valid: z.array(z.unknown()).default([]).describe("Messages that must pass."),
        invalid: z.array(z.unknown()).default([]).describe("Messages that must fail."),
      })
      .prefault({})
      .describe("Messages that weir check runs against the contract."),
  })
  .meta({ title: "Weir contract", patternProperties: { "^x-": { description: "A key of your own." } } });

export type ContractFile = z.output<typeof contractFile>;
export type ContractOptions = z.output<typeof contractOptions>;
