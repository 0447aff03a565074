import type { Problem } from "../../errors/load-error.js";
import type { Severity } from "../../value/violation.js";

export const HEALTH_CODES = [
  "unknown_concept",
  "cycle",
  "skos_clash",
  "conflicting_types",
  "conflicting_units",
  "conflicting_pii",
  "deprecated_concept",
  "outdated_concept",
  "unused_concept",
] as const;
export type HealthCode = (typeof HEALTH_CODES)[number];

export interface HealthFinding extends Problem {
  readonly code: HealthCode;
  readonly severity: Severity;
  /** The full name of the concept that it is about. */
  readonly concept?: string | undefined;
}

const finding =
  (severity: Severity) =>
  (code: HealthCode, concept: string | undefined, problem: Problem): HealthFinding => ({
    severity,
    code,
    concept,
    ...problem,
  });

export const error = finding("error");
export const warning = finding("warning");
