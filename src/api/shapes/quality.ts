import { z } from "zod";
import { count, narrowing, pageOf, share, time, word } from "./basics.js";

export const threshold = z.object({
  threshold: z.string().describe("Its key in the contract, such as `max_violation_rate`."),
  rule: z.string().optional(),
  limit: z.number(),
});
export const breach = threshold.extend({ value: z.number() });
export type Breach = z.output<typeof breach>;

export const violationCount = z.object({
  code: z.string(),
  path: z.string().describe("As in metrics: `items[].sku` for any item."),
  rule: z.string().optional(),
  severity: z.enum(["error", "warning"]),
  count,
});

export const qualityReport = z.object({
  messages: count,
  invalid: count,
  violationRate: share,
  accuracy: share,
  completeness: share,
  score: z.number().nullable().describe("From 0 to 100."),
  freshness: share,
  duplicateRate: share,
  fields: z.record(z.string(), share).describe("Each field's completeness."),
  rules: z.record(z.string(), z.object({ passed: count, failed: count, undecided: count, passRate: share })),
  latency: z.record(z.string(), share),
  topViolations: z.array(violationCount).readonly().describe("The five most frequent, errors first."),
  breaches: z.array(breach).readonly(),
});
export type QualityReport = z.output<typeof qualityReport>;

export const watchedQuality = qualityReport.extend({
  contract: z.string(),
  version: z.string(),
  output: z.literal(true).optional().describe("Set for the route's `output_contract`."),
  draining: z.boolean(),
  windowSeconds: z.number(),
  thresholds: z.array(threshold),
});
export type WatchedQuality = z.output<typeof watchedQuality>;

export const qualityMetrics = pageOf(watchedQuality.extend({ route: z.string() }));
export type QualityMetrics = z.output<typeof qualityMetrics>;

const measured = {
  contract: z.string(),
  route: z.string().describe("`(api)` for a batch that was checked by itself."),
};

export const reportQuery = narrowing.extend({ contract: word.describe("Whose reports.") });

export const keptReport = z.object({
  at: time.describe("The start of the period."),
  until: time,
  ...measured,
  report: qualityReport.omit({ breaches: true }),
});
export type KeptReport = z.output<typeof keptReport>;

export const breachEpisode = threshold.extend({
  ...measured,
  version: z.string(),
  value: z.number().nullable().describe("At its start."),
  summary: z.string(),
  host: z.string().describe("The replica that saw it."),
  startedAt: time,
  endedAt: time.nullable().describe("Null while it lasts, or if its replica was killed."),
});
export type BreachEpisode = z.output<typeof breachEpisode>;

export const violationState = z.enum(["open", "acknowledged", "resolved"]);

export const violationCause = violationCount.extend({
  id: z.string(),
  ...measured,
  version: z.string().describe("The one that it was last seen with."),
  state: violationState,
  firstSeen: time,
  lastSeen: time,
  decision: z
    .object({ by: z.string(), at: time, note: z.string().optional() })
    .optional()
    .describe("The last time that someone set the state."),
});
export type ViolationCause = z.output<typeof violationCause>;

export const violationId = z.object({ id: word });
export const violationQuery = narrowing.extend({
  state: violationState.optional().describe("Only those in this state."),
});
export const violationChange = z
  .strictObject({ state: violationState, note: word.optional() })
  .meta({ examples: [{ state: "acknowledged" }] });
