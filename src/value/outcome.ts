import type { Finding } from "./violation.js";

export const DEAD_LETTER_REASONS = [
  "violation",
  "malformed",
  "unknown_type",
  "unknown_version",
  "retired_version",
  "tombstone",
  "limit",
  "rejected_by_sink",
] as const;
export type DeadLetterReason = (typeof DEAD_LETTER_REASONS)[number];

export const OUTCOME_KINDS = ["valid", "warned", "invalid", "tombstone", "skipped", "filtered"] as const;
export type OutcomeKind = (typeof OUTCOME_KINDS)[number];

/** Null where the message could not be matched to a contract, or to one of its versions. */
export interface ContractRef {
  readonly name: string | null;
  readonly version: string | null;
}

export const SHADOW_RESULTS = ["accepted", "newly_rejected", "also_rejected"] as const;

/** What a coming version would have made of a message. */
export interface ShadowOutcome {
  readonly contract: ContractRef;
  readonly result: (typeof SHADOW_RESULTS)[number];
  readonly errors: readonly Finding[];
}

/** What became of one message. */
export interface Outcome {
  readonly kind: OutcomeKind;
  readonly contract: ContractRef;
  /** Errors and warnings together. */
  readonly findings: readonly Finding[];
  /** Set when the message goes to the dead-letter sink. An observing route forwards invalid messages. */
  readonly deadLetter?: DeadLetterReason;
  readonly shadow?: ShadowOutcome;
}
