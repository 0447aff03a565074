import { z } from "zod";
import { duration } from "../../value/duration.js";

const SHARE = "must be a share between 0 and 1, such as 0.95";
export const share = z.number(SHARE).min(0, SHARE).max(1, SHARE);

const span = duration.refine((ms) => ms > 0, "must be longer than 0");
const field = z.string().min(1);
const fields = z.union([z.array(field).min(1), field.transform((only) => [only])]);

export const PERCENTILES = { p50: 0.5, p90: 0.9, p95: 0.95, p99: 0.99 } as const;
export type Percentile = keyof typeof PERCENTILES;

export const ALERT_SEVERITIES = ["critical", "warning", "info"] as const;
export type AlertSeverity = (typeof ALERT_SEVERITIES)[number];

const MOST_REMEMBERED = 10_000_000;
const SLO = "must be a share above 0 and below 1, such as 0.999";

const target = (percent: number) =>
  span.optional().describe(`The time within which ${percent}% of messages must be acknowledged.`);

export const quality = z
  .strictObject({
    window: duration
      .refine((ms) => ms >= 1000, "must be at least 1s")
      .prefault("5m")
      .describe("The stretch of time that thresholds are measured over."),
    min_messages: z.int().min(0).default(100).describe("A share of fewer messages breaches nothing."),
    max_violation_rate: share.optional().describe("The largest share of messages that may be invalid."),
    max_violations: z.int().min(0).optional().describe("The most invalid messages that a window may hold."),
    min_score: z.number().min(0).max(100).optional().describe("The lowest quality score, from 0 to 100."),
    min_completeness: share.optional().describe("The smallest share of fields that must have a value."),
    completeness_fields: fields
      .optional()
      .describe("The fields that completeness counts. Without it, the required top-level fields."),
    freshness: z
      .strictObject({
        field: field.describe("The field that says when the event happened."),
        max_age: span.describe("How long before the message's own timestamp that time may be."),
        mostly: share.default(0.95).describe("The share of messages that must be fresh."),
      })
      .optional()
      .describe("How late a producer may be."),
    latency: z
      .strictObject({ p50: target(50), p90: target(90), p95: target(95), p99: target(99) })
      .optional()
      .describe("Targets for the time from a message's own timestamp to its acknowledgement."),
    max_silence: span.optional().describe("The longest time without a message."),
    duplicates: z
      .strictObject({
        key: fields.describe("The field, or fields, that no two messages should share."),
        max_rate: share.default(0).describe("The largest share of messages that may repeat a key."),
        remember: z
          .int()
          .min(1)
          .max(MOST_REMEMBERED)
          .default(100_000)
          .describe("How many of the latest keys a replica compares with."),
      })
      .optional()
      .describe("Repeats of a key within the window. They are counted, and still forwarded."),
    slo: z
      .number(SLO)
      .gt(0, SLO)
      .lt(1, SLO)
      .optional()
      .describe("The share of messages that should be valid in the long run, for burn-rate alerts."),
    alerts: z
      .strictObject({
        severity: z.enum(ALERT_SEVERITIES).default("warning").describe("The severity of alerts and notices."),
        runbook: z
          .url({ protocol: /^https?$/, error: "must be an http or https address" })
          .optional()
          .describe("Where whoever is alerted finds what to do."),
      })
      .prefault({})
      .describe("What this contract's alerts and notices carry."),
    on_breach: z
      .enum(["alert", "pause"])
      .default("alert")
      .describe("Whether a breach also pauses the route."),
    cool_down: span.optional().describe("How long a breach pauses the route. Without it, until resumed."),
  })
  .refine(({ on_breach, cool_down }) => cool_down === undefined || on_breach === "pause", {
    path: ["cool_down"],
    error: "has no effect without on_breach: pause",
  });

/** Durations are in milliseconds. */
export type Quality = z.output<typeof quality>;
