// What is known of a run. It is plain JSON, and holds no record, so that it can be printed and stored.

import type { ErrorCode } from "../errors/weir-error.js";
import type { QualityReport, ViolationCount } from "../quality/report.js";
import type { DeadLetterReason } from "../value/outcome.js";

/**
 * `succeeded` and `breached` read their source to its end; the second broke a contract's threshold.
 * `halted` stopped at bad data, `failed` could not do its job, and `stopped` was told to.
 */
export const RUN_STATUSES = ["running", "succeeded", "breached", "halted", "failed", "stopped"] as const;
export type RunStatus = (typeof RUN_STATUSES)[number];

export const RUN_TRIGGERS = ["command", "api", "library"] as const;
export type RunTrigger = (typeof RUN_TRIGGERS)[number];

/** Of the records that are settled. `read` is the sum of the next three. */
export interface RunCounts {
  readonly read: number;
  readonly delivered: number;
  readonly filtered: number;
  readonly rejected: number;
  /** Of the delivered, those with a warning. */
  readonly warned: number;
}

/** What became of one of a contract's thresholds. */
export interface ThresholdResult {
  /** As the key in the contract: `max_violation_rate`, `mostly`, `freshness`. */
  readonly threshold: string;
  /** The rule's name, or the percentile of a latency target. */
  readonly rule?: string;
  readonly limit: number;
  /** Null when there was nothing to measure. */
  readonly value: number | null;
  readonly status: "ok" | "breached" | "unjudged";
  /** The contract's `min_messages`, when the run had fewer. */
  readonly needs?: number;
}

/** A contract's quality over the whole run. */
export interface ContractQuality {
  readonly contract: string;
  /** The leading version, whose thresholds apply. */
  readonly version: string;
  readonly report: QualityReport;
  readonly thresholds: readonly ThresholdResult[];
}

export interface RunSummary {
  /** Ids sort by the time of their start. */
  readonly id: string;
  readonly pipeline: string;
  /** The team that owns every one of its contracts, if one does. */
  readonly team: string | null;
  readonly status: RunStatus;
  readonly trigger: RunTrigger;
  /** The name of the API token that started it. */
  readonly startedBy: string | null;
  readonly dryRun: boolean;
  /** With the defaults filled in. */
  readonly params: Readonly<Record<string, string>>;
  /** Addresses, without credentials. */
  readonly from: string;
  readonly to: string | null;
  readonly dlq: string | null;
  /** RFC 3339. */
  readonly startedAt: string;
  readonly finishedAt: string | null;
  /** So far, while it runs. */
  readonly durationMs: number;
  readonly counts: RunCounts;
  readonly rejectedBy: Readonly<Partial<Record<DeadLetterReason, number>>>;
  /** The five most frequent, errors before warnings. */
  readonly topViolations: readonly ViolationCount[];
  readonly quality: readonly ContractQuality[];
  /** Where an incremental source began, and where its next run will; a long mark is cut short. Null for any other source. */
  readonly watermark: { readonly before: string | null; readonly after: string | null } | null;
  /** Why it is `halted`, `failed` or `stopped`; while it runs, what it is waiting for. */
  readonly error: { readonly code: ErrorCode | "internal"; readonly message: string } | null;
}

/** What becomes of a record that a contract or a sink refuses. */
export const ON_VIOLATION = ["dlq", "halt", "collect"] as const;
export type OnViolation = (typeof ON_VIOLATION)[number];

/** What is asked of one run. */
export interface RunRequest {
  readonly params?: Readonly<Record<string, string>> | undefined;
  /** Reads, judges and transforms, but writes and acknowledges nothing. */
  readonly dryRun?: boolean | undefined;
  /** The most records that a dry run reads. */
  readonly limit?: number | undefined;
  /** Reads from the start, whatever the watermark. */
  readonly fullRefresh?: boolean | undefined;
}

/** A run that has been started. */
export interface RunHandle {
  /** As it stands now. */
  summary(): RunSummary;
  /** A dry run's first resulting records, with personal data redacted. Never to be stored. */
  readonly sample: readonly unknown[];
  /** Never rejects: a failure is in the summary. It resolves after the last `RunRecorder` call. */
  readonly finished: Promise<RunSummary>;
  /** Finishes the batches in flight, and reads no more. */
  cancel(): void;
}

/** Told of each run but a dry one, as it starts. Resolves, and never rejects, once it has stored what `ended` gives. */
export type RunRecorder = (
  progress: () => RunSummary,
  ended: Promise<RunSummary>,
  cancel: () => void,
) => Promise<void>;
