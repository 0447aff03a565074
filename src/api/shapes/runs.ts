import { z } from "zod";
import { count, paging, share, time, word } from "./basics.js";
import { qualityReport, threshold, violationCount } from "./quality.js";

export const runStatus = z
  .enum(["running", "succeeded", "breached", "halted", "failed", "stopped", "interrupted"])
  .describe(
    "`breached` broke a threshold, `halted` stopped at bad data, `stopped` was told to, and `interrupted` went silent.",
  );
export type RunStatus = z.output<typeof runStatus>;

const counts = z.object({
  read: count.describe("The sum of the next three."),
  delivered: count.describe("In a dry run, those that would have been."),
  filtered: count,
  rejected: count,
  warned: count.describe("Of the delivered, those with a warning."),
});

export const runBrief = z.object({
  id: z.string(),
  pipeline: z.string(),
  status: runStatus,
  trigger: z.enum(["command", "api", "library"]),
  startedBy: z.string().nullable().describe("A token's name, for a run that the API started."),
  cancelledBy: z.string().nullable().describe("Who asked for it to stop."),
  dryRun: z.boolean(),
  params: z.record(z.string(), z.string()).describe("`REDACTED` stands for what looks like a credential."),
  from: z.string().describe("An address, without credentials."),
  to: z.string().nullable(),
  dlq: z.string().nullable(),
  host: z.string().describe("The machine that ran it."),
  startedAt: time,
  finishedAt: time.nullable().describe("Null while it runs, and if it was interrupted."),
  durationMs: count.describe("Until its end, or its last sign of life."),
  counts,
  error: z
    .object({ code: z.string(), message: z.string() })
    .nullable()
    .describe("Why it ended early; while it runs, what it is waiting for."),
});
export type RunBrief = z.output<typeof runBrief>;

const thresholdResult = threshold.extend({
  value: z.number().nullable(),
  status: z.enum(["ok", "breached", "unjudged"]),
  needs: count.optional().describe("The contract's `min_messages`, when the run had fewer."),
});

const contractQuality = z.object({
  contract: z.string(),
  version: z.string(),
  report: qualityReport,
  thresholds: z.array(thresholdResult).readonly(),
});

export const run = runBrief.extend({
  rejectedBy: z.record(z.string(), count).describe("By the dead letter's reason."),
  topViolations: z.array(violationCount).readonly().describe("The five most frequent, errors first."),
  quality: z.array(contractQuality).readonly(),
  watermark: z
    .object({ before: z.string().nullable(), after: z.string().nullable() })
    .nullable()
    .describe("Where an incremental source began, and where its next run will."),
});
export type Run = z.output<typeof run>;

export const runId = z.object({ id: word });

const ofPipeline = word.optional().describe("Only those of this pipeline.");
const instant = z.union([z.iso.datetime({ offset: true }), z.iso.date()], {
  error: "must be a day in UTC or a time, such as 2026-01-05 or 2026-01-05T09:00:00Z",
});

export const runQuery = paging.extend({
  pipeline: ofPipeline,
  status: runStatus.optional().describe("Only those with this status."),
  dryRun: z.enum(["true", "false"]).optional().describe("Only dry runs, or only the others."),
  since: instant.optional().describe("Only those that started at this time or later."),
  until: instant.optional().describe("Only those that started before this time."),
});

export const statsQuery = z.object({
  pipeline: ofPipeline,
  days: z.coerce.number().int().min(1).max(366).default(14).describe("How many days, with today, in UTC."),
});

const stats = z.object({
  runs: count.describe("Dry runs are counted in `dryRuns` alone."),
  dryRuns: count,
  statuses: z.record(runStatus, count),
  successRate: share.describe("Those that succeeded, among all but the running and the stopped."),
  counts,
  meanDurationMs: count.nullable().describe("Of those that reached the end of their source."),
  longestDurationMs: count.nullable(),
});
export type Stats = z.output<typeof stats>;

export const runStats = z.object({
  overall: stats,
  pipelines: z.array(stats.extend({ pipeline: z.string() })).describe("By name."),
  days: z.array(stats.extend({ day: z.string() })).describe("Every day, oldest first, by the runs' start."),
});
export type RunStats = z.output<typeof runStats>;
