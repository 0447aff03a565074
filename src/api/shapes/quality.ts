import { z } from "zod";
import { count, pageOf, paging, share, time, word } from "./basics.js";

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
  draining: z.boolean(),
  windowSeconds: z.number(),
  thresholds: z.array(threshold),
});
export type WatchedQuality = z.output<typeof watchedQuality>;

export const qualityMetrics = pageOf(watchedQuality.extend({ route: z.string() }));
export type QualityMetrics = z.output<typeof qualityMetrics>;

export const qualityQuery = paging.extend({ contract: word.optional(), route: word.optional() });

const measured = {
  contract: z.string(),
  version: z.string(),
  route: z.string().nullable().describe("Null for a batch that was checked by itself."),
};

export const keptReport = z.object({ at: time, ...measured, report: qualityReport });
export type KeptReport = z.output<typeof keptReport>;

export const breachEpisode = breach.extend({
  ...measured,
  startedAt: time,
  endedAt: time.nullable().describe("Null while it lasts."),
});
export type BreachEpisode = z.output<typeof breachEpisode>;

export const violationState = z.enum(["open", "acknowledged", "resolved"]);

export const violationCause = violationCount.extend({
  id: z.string(),
  contract: z.string(),
  route: z.string().nullable(),
  state: violationState,
  firstSeen: time,
  lastSeen: time,
});
export type ViolationCause = z.output<typeof violationCause>;

export const violationQuery = qualityQuery.extend({ state: violationState.optional() });
export const violationChange = z.strictObject({ state: violationState });
