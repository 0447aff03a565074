import { z } from "zod";
import { contractId, count, violation, word } from "./basics.js";
import { contractChoice } from "./contracts.js";
import { qualityReport } from "./quality.js";

const MOST_VERDICTS = 1000;
const BATCH = { contract: { name: "orders" }, values: [{ order_id: 7 }] };

const judging = {
  contract: contractChoice,
  strict: z.boolean().optional().describe("In place of the contract's own setting."),
  state: word.optional().describe("A lifecycle state, in place of the state field."),
};
const text = z.string().describe("A message as JSON text. Its violations then have a `place` in it.");
const value = z.unknown().describe("A message. Its numbers are read exactly.");

export const validateRequest = z
  .strictObject({ ...judging, text: text.optional(), value: value.optional() })
  .refine(
    ({ text, value }) => (text === undefined) !== (value === undefined),
    'needs "text" or "value", and not both',
  )
  .meta({ examples: [{ contract: { name: "orders" }, text: '{"order_id": 7}' }] });
export type ValidateRequest = z.input<typeof validateRequest>;

export const verdict = z.object({
  valid: z.boolean(),
  errors: z.array(violation),
  warnings: z.array(violation),
  coerced: z.string().optional().describe("As JSON text: what a route would forward, if that differs."),
});
export type Verdict = z.output<typeof verdict>;

export const validated = verdict.extend({ contract: contractId });
export type Validated = z.output<typeof validated>;

export const batchRequest = z
  .strictObject({ ...judging, values: z.array(value).max(MOST_VERDICTS) })
  .meta({ examples: [BATCH] });
export type BatchRequest = z.input<typeof batchRequest>;

export const batchValidated = z.object({
  contract: contractId,
  valid: z.boolean(),
  validCount: count,
  invalidCount: count,
  results: z.array(verdict).describe("One for each value, in order."),
});
export type BatchValidated = z.output<typeof batchValidated>;

export const qualityRequest = batchRequest
  .extend({
    values: z.array(value),
    record: z.boolean().optional().describe("Keep the report and its violations. This takes the write role."),
  })
  .meta({ examples: [BATCH] });
export type QualityRequest = z.input<typeof qualityRequest>;

export const qualityChecked = z.object({ contract: contractId, report: qualityReport });
