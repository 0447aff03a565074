import type { ContractRef, DeadLetterReason, Outcome } from "../value/outcome.js";
import { type Finding, NO_FINDINGS } from "../value/violation.js";
import { NO_CONTRACT } from "./no-contract.js";
import type { Outgoing } from "./outgoing.js";
import type { Policy } from "./policy.js";

export interface Verdict extends Outcome {
  /** The bytes to forward in place of the message's own, when a coercion or a default changed its value. */
  readonly rewritten?: Buffer;
  /** After transforms: what to forward in place of the message, or null for nothing. */
  readonly outgoing?: Outgoing | null | undefined;
  /** For the dead letter of a message that is not plain JSON: its value, redacted. */
  readonly view?: unknown;
  /**
   * A user's function has yet to answer. This is then no verdict, and only stands for the one to come.
   * It rejects with a retryable WeirError if the function has no answer for now.
   */
  readonly later?: Promise<Verdict>;
}

export const NOT_JUDGED: Verdict = { kind: "skipped", contract: NO_CONTRACT, findings: NO_FINDINGS };

export const isError = (finding: Finding): boolean => finding.severity === "error";
export const isLimit = (finding: Finding): boolean => finding.code === "limit";

/** `valid` is the outcome that a version's clean messages share. */
export function verdictOn(valid: Outcome, findings: readonly Finding[], policy: Policy): Verdict {
  if (findings.length === 0) return valid;
  if (!findings.some(isError)) return { ...valid, kind: "warned", findings };
  return rejected(valid.contract, findings, findings.some(isLimit) ? "limit" : "violation", policy);
}

export function rejected(
  contract: ContractRef,
  findings: readonly Finding[],
  reason: DeadLetterReason,
  { mode }: Policy,
): Verdict {
  return mode === "enforce"
    ? { kind: "invalid", contract, findings, deadLetter: reason }
    : { kind: "invalid", contract, findings };
}

/** The verdict on a value, or on what a promise of it gives. `standIn` holds its place meanwhile. */
export function once<T>(value: T | Promise<T>, standIn: Verdict, conclude: (value: T) => Verdict): Verdict {
  if (!(value instanceof Promise)) return conclude(value);
  return { ...standIn, later: value.then(conclude).then((verdict) => verdict.later ?? verdict) };
}
