// What is kept of a run: its summary, less whatever could be a credential.

import { hostname } from "node:os";
import { MASK, maskEach, maskParams, maskUrls, secretsIn } from "../../value/secrets.js";
import { truncate } from "../../value/text.js";
import { RUN_STATUSES, type RunSummary } from "../summary.js";

const LONGEST_TEXT = 2000;
/** A shorter one would be found in words and numbers that are not it. */
const SHORTEST_SECRET = 4;

/** `interrupted` is for a run whose process went silent. */
export const KEPT_STATUSES = [...RUN_STATUSES, "interrupted"] as const;
export type KeptStatus = (typeof KEPT_STATUSES)[number];

export interface RunRecord extends Omit<RunSummary, "status"> {
  readonly weir: 1;
  readonly status: KeptStatus;
  readonly host: string;
  /** Its last sign of life, in milliseconds since 1970. */
  readonly seenAt: number;
  /** Who asked, through the API, for it to stop. */
  readonly cancelledBy: string | null;
}

/** What a list shows of a run. */
export type RunBrief = Omit<RunRecord, "rejectedBy" | "topViolations" | "quality" | "watermark">;

/** Each key is named, so that nothing which a summary gains is stored unnoticed. */
export function recordOf(summary: RunSummary, now: number): RunRecord {
  const { id, pipeline, status, trigger, startedBy, dryRun, startedAt, finishedAt, durationMs } = summary;
  const { counts, rejectedBy, topViolations, quality, watermark, error, team } = summary;
  const params = maskParams(summary.params);
  // A parameter can be filled into an address, which an error then names.
  const given = Object.entries(summary.params).flatMap(([name, value]) =>
    params[name] === MASK && value.length >= SHORTEST_SECRET
      ? [value, encodeURIComponent(Buffer.from(value).toString())]
      : [],
  );
  const secrets = [...given, ...secretsIn(process.env)];
  const kept = (text: string): string => truncate(maskUrls(maskEach(text, secrets)), LONGEST_TEXT);
  const keptIfAny = (text: string | null) => text && kept(text);
  return {
    ...{ weir: 1, id, pipeline, team, status, trigger, startedBy, cancelledBy: null, dryRun, params },
    ...{ from: kept(summary.from), to: keptIfAny(summary.to), dlq: keptIfAny(summary.dlq) },
    ...{ host: hostname(), startedAt, finishedAt, seenAt: now, durationMs },
    ...{ counts, rejectedBy, topViolations, quality },
    watermark: watermark && { before: keptIfAny(watermark.before), after: keptIfAny(watermark.after) },
    error: error && { code: error.code, message: kept(error.message) },
  };
}

export function briefOf(run: RunRecord): RunBrief {
  const { rejectedBy: _reasons, topViolations: _top, quality: _quality, watermark: _mark, ...brief } = run;
  return brief;
}
