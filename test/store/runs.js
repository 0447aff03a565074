import { recordOf } from "../../src/pipeline/history/record.ts";

export const NOON = Date.parse("2026-01-05T12:00:00Z");
export const DAY = 86_400_000;

/** A run's summary, as the runner gives it. */
export function summaryOf(id, { at = NOON, status = "succeeded", durationMs = 1000, ...more } = {}) {
  return {
    ...{ id, pipeline: "users", team: null, status, trigger: "command", startedBy: null, dryRun: false },
    ...{ params: {}, from: "file:in.csv", to: "file:out.jsonl", dlq: null, durationMs },
    startedAt: new Date(at).toISOString(),
    finishedAt: status === "running" ? null : new Date(at + durationMs).toISOString(),
    counts: { read: 10, delivered: 7, filtered: 1, rejected: 2, warned: 0 },
    ...{ rejectedBy: { violation: 2 }, topViolations: [], quality: [], watermark: null, error: null },
    ...more,
  };
}

/** As it is stored, last seen at `seenAt`, or else at its start. */
export const runOf = (id, { seenAt, ...more } = {}) =>
  recordOf(summaryOf(id, more), seenAt ?? more.at ?? NOON);
