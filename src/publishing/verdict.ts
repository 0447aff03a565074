import type { Problem } from "../errors/load-error.js";
import type { VersionSummary } from "../store/contracts.js";

export const REFUSAL_REASONS = [
  /** It does not load, an example fails, or its status cannot move that way. */
  "invalid",
  "policy",
  "incompatible",
  /** The version is published, with other content. */
  "exists",
  /** Another change to the contract came between the checks and the write. */
  "conflict",
  /** The contract is another team's. */
  "forbidden",
  "not_found",
] as const;
export type RefusalReason = (typeof REFUSAL_REASONS)[number];

export interface Objection extends Problem {
  /** Lines that show it, such as a breaking change with its witness. */
  readonly details?: readonly string[];
}

export interface Refused {
  readonly outcome: "refused";
  readonly reason: RefusalReason;
  readonly problems: readonly Objection[];
}

export interface Accepted extends Pick<VersionSummary, "version" | "status" | "sunset"> {
  /** `moved`: the version was there, and its status or sunset changed. On a dry run, what would happen. */
  readonly outcome: "published" | "moved" | "unchanged";
  readonly name: string;
  readonly warnings: readonly Problem[];
}

/** A refusal is a value. Only a failure of the store is thrown. */
export type Verdict = Accepted | Refused;

export const refused = (reason: RefusalReason, problems: Objection | readonly Objection[]): Refused => ({
  outcome: "refused",
  reason,
  problems: [problems].flat(),
});
