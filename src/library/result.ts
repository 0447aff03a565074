import type { Verdict } from "../contract/compiled-contract.js";
import { toViolation, type Violation } from "../value/violation.js";

interface Violations {
  readonly errors: Violation[];
  /** From rules with `severity: warning`. They leave a value valid. */
  readonly warnings: Violation[];
}

/** `value` is what was checked, or a copy of it if a coercion or a default changed something. */
export type CheckResult<T = unknown> = Violations &
  ({ readonly valid: true; readonly value: T } | { readonly valid: false; readonly value: unknown });

export interface BatchResult<T = unknown> {
  /** Whether every value is. */
  readonly valid: boolean;
  /** One for each value, in order. */
  readonly results: CheckResult<T>[];
  readonly validCount: number;
  readonly invalidCount: number;
}

export function resultOf<T>({ value, findings }: Verdict): CheckResult<T> {
  const errors: Violation[] = [];
  const warnings: Violation[] = [];
  for (const finding of findings)
    (finding.severity === "error" ? errors : warnings).push(toViolation(finding));
  return errors.length === 0
    ? { valid: true, value: value as T, errors, warnings }
    : { valid: false, value, errors, warnings };
}

const ERRORS_IN_MESSAGE = 5;

/** It does not carry the value, since errors end up in logs. */
export class ContractViolationError extends Error {
  override readonly name = "ContractViolationError";
  readonly contract: { readonly name: string; readonly version: string };
  readonly errors: Violation[];
  readonly warnings: Violation[];

  constructor(
    { name, version }: { name: string; version: string },
    result: Violations,
    subject = "the value",
  ) {
    const shown = result.errors.slice(0, ERRORS_IN_MESSAGE).map(({ message }) => message);
    const more = result.errors.length - shown.length;
    super(`${subject} breaks ${name} ${version}: ${shown.join("; ")}${more > 0 ? `; and ${more} more` : ""}`);
    this.contract = { name, version };
    this.errors = result.errors;
    this.warnings = result.warnings;
  }
}
