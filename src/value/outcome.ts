import type { Finding } from "./violation.js";

export const DEAD_LETTER_REASONS = [
  "violation",
  "malformed",
  "unknown_type",
  "unknown_version",
  "retired_version",
  "tombstone",
  "limit",
  "transform",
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

/** The options of a route that judge or change a record, in the order that it meets them. */
export type Stage = "contract" | "transforms" | "output_contract";

/** What became of one message. */
export interface Outcome {
  readonly kind: OutcomeKind;
  readonly contract: ContractRef;
  /** Errors and warnings together. */
  readonly findings: readonly Finding[];
  /** Set when the message goes to the dead-letter sink. An observing route forwards invalid messages. */
  readonly deadLetter?: DeadLetterReason;
  readonly shadow?: ShadowOutcome;
  /** On a route with transforms or an output contract: which of them, or the first contract, rejected it. */
  readonly stage?: Stage;
  /** On such a route, for a message that the first contract passed: what each contract said by itself. */
  readonly input?: Outcome | undefined;
  readonly output?: Outcome | undefined;
}

/** Outcomes that together have each of a message's findings once, under the contract that it belongs to. */
export function partsOf(outcome: Outcome): Outcome[] {
  const { input, output, stage } = outcome;
  if (input === undefined) return [outcome];
  return output ? [input, output] : stage === "transforms" ? [input, outcome] : [input];
}
