import { z } from "zod";
import { duration } from "../../value/duration.js";

const SHARE = "must be a share between 0 and 1, such as 0.95";
export const share = z.number(SHARE).min(0, SHARE).max(1, SHARE);

const span = duration.refine((ms) => ms > 0, "must be longer than 0");

export const quality = z.strictObject({
  window: span.optional().describe("The stretch of time that thresholds are measured over."),
  min_messages: z.int().min(0).optional().describe("A window with fewer messages breaches nothing."),
  max_violation_rate: share.optional().describe("The largest share of messages that may be invalid."),
  min_score: z.number().min(0).max(100).optional().describe("The lowest quality score, from 0 to 100."),
  min_completeness: share.optional().describe("The smallest share of fields that must have a value."),
  freshness: z
    .strictObject({
      field: z.string().min(1).describe("The field that says when the event happened."),
      max_age: span.describe("How old that time may be."),
    })
    .optional()
    .describe("How late a message may be."),
  max_silence: span.optional().describe("The longest time without a message."),
  on_breach: z.enum(["alert", "pause"]).optional().describe("Whether a breach also pauses the route."),
});

/** Durations are in milliseconds. */
export type Quality = z.output<typeof quality>;
