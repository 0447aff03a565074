import { WeirError } from "../../errors/weir-error.js";
import type { OnViolation, RunSummary } from "../../pipeline/summary.js";
import type { ContractRef, DeadLetterReason } from "../../value/outcome.js";
import type { Violation } from "../../value/violation.js";

export interface RunOptions {
  readonly params?: Readonly<Record<string, string>>;
  /** Reads, judges and transforms, but writes and acknowledges nothing. */
  readonly dryRun?: boolean;
  /** The most records that a dry run reads. */
  readonly limit?: number;
  /** Forgets the watermark, and reads everything. */
  readonly fullRefresh?: boolean;
  /** In place of the pipeline's own `on_violation`. */
  readonly onViolation?: OnViolation;
  /** How many rejected records `collect` keeps in the result. 1,000 by default. */
  readonly maxDeadLetters?: number;
  /** Ends the run, after the batches in flight. */
  readonly signal?: AbortSignal;
  /** Gets what `weir run` would print on the way. No message holds a record. */
  readonly log?: (level: "info" | "warn", message: string) => void;
}

/** A dead letter's envelope. Its payload is not redacted. */
export interface DeadLetter {
  readonly id: string;
  readonly contract: ContractRef;
  readonly reason: DeadLetterReason;
  readonly errors: readonly Violation[];
  readonly source: { readonly address: string; readonly line?: number; readonly offset?: string };
  readonly original_payload: string | null;
  readonly encoding: "utf8" | "base64" | null;
  readonly [member: string]: unknown;
}

export interface RunResult extends RunSummary {
  /** Under `collect`, the first `maxDeadLetters` of the rejected records. */
  readonly deadLetters: readonly DeadLetter[];
  /** A dry run's first resulting records, with personal data redacted. */
  readonly sample: readonly unknown[];
}

/** A run did not reach the end of its source: it halted, failed or was stopped. */
export class RunError extends WeirError {
  override readonly name = "RunError";
  readonly result: RunResult;

  constructor(result: RunResult, cause: unknown) {
    const { code = "internal", message = result.status } = result.error ?? {};
    super(code === "internal" ? "unavailable" : code, `${result.pipeline}: ${message}`, { cause });
    this.result = result;
  }
}
