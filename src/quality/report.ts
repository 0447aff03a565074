import * as formulas from "./formulas.js";
import { type Counts, keyOf, type Measure, namesIn } from "./series.js";
import type { Breach } from "./thresholds.js";
import type { ViolationKind } from "./violation-counts.js";

const VIOLATION = "violation ";
const MOST_VIOLATIONS = 5;

export interface ViolationCount {
  readonly code: string;
  /** As in metrics: `items[].sku` for any item, `*` for a key that the schema does not name. */
  readonly path: string;
  readonly rule?: string;
  readonly severity: "error" | "warning";
  readonly count: number;
}

/** The quality of a window or a batch. A share is null when there was nothing to measure it on. */
export interface QualityReport {
  readonly messages: number;
  readonly invalid: number;
  readonly violationRate: number | null;
  readonly accuracy: number | null;
  readonly completeness: number | null;
  /** From 0 to 100. */
  readonly score: number | null;
  readonly freshness: number | null;
  readonly duplicateRate: number | null;
  /** Each field's completeness. */
  readonly fields: Readonly<Record<string, number | null>>;
  readonly rules: Readonly<
    Record<string, { passed: number; failed: number; undecided: number; passRate: number | null }>
  >;
  /** The share that was on time, by percentile. Empty for a batch. */
  readonly latency: Readonly<Record<string, number | null>>;
  /** The five most frequent, errors before warnings. */
  readonly topViolations: readonly ViolationCount[];
  readonly breaches: readonly Breach[];
}

export function violationKey({ code, label: path, rule, severity }: ViolationKind): string {
  return VIOLATION + JSON.stringify({ code, path, rule, severity });
}

export function reportOf(counts: Counts, breaches: readonly Breach[]): QualityReport {
  const each = <T>(measure: Measure, describe: (name: string, share: number | null) => T) =>
    Object.fromEntries(
      namesIn(counts, measure).map((name) => [
        name,
        describe(name, formulas.shareOf(measure, "good", name)(counts).value),
      ]),
    );
  const { value: invalid, of: messages } = formulas.violations(counts);
  return {
    messages,
    invalid: invalid ?? 0,
    violationRate: formulas.violationRate(counts).value,
    accuracy: formulas.accuracy(counts).value,
    completeness: formulas.completeness(counts).value,
    score: formulas.score(counts).value,
    freshness: formulas.freshness(counts).value,
    duplicateRate: formulas.duplicateRate(counts).value,
    fields: each("field", (_, share) => share),
    rules: each("rule", (name, passRate) => ({
      passed: counts.get(keyOf("rule", "passed", name)) ?? 0,
      failed: counts.get(keyOf("rule", "failed", name)) ?? 0,
      undecided: counts.get(keyOf("rule", "undecided", name)) ?? 0,
      passRate,
    })),
    latency: each("latency", (_, share) => share),
    topViolations: topViolations(counts),
    breaches,
  };
}

function topViolations(counts: Counts): ViolationCount[] {
  return [...counts]
    .filter(([key]) => key.startsWith(VIOLATION))
    .map(([key, count]): ViolationCount => ({ ...JSON.parse(key.slice(VIOLATION.length)), count }))
    .sort((a, b) => a.severity.localeCompare(b.severity) || b.count - a.count)
    .slice(0, MOST_VIOLATIONS);
}
