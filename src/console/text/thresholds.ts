import { count, decimal, duration, exactPercent, NOTHING, percent } from "./figures.js";

interface Named {
  readonly threshold: string;
  readonly rule?: string;
}

const UNITS = {
  share: { limit: exactPercent, value: percent },
  count: { limit: count, value: count },
  score: { limit: String, value: decimal },
  time: { limit: duration, value: duration },
};

const THRESHOLDS = new Map<string, [name: string, bound: string, unit: keyof typeof UNITS]>([
  ["max_violation_rate", ["Violation rate", "at most", "share"]],
  ["max_violations", ["Invalid messages", "at most", "count"]],
  ["min_score", ["Score", "at least", "score"]],
  ["min_completeness", ["Completeness", "at least", "share"]],
  ["mostly", ["Pass rate", "at least", "share"]],
  ["freshness", ["Freshness", "at least", "share"]],
  ["latency", ["On time", "at least", "share"]],
  ["latency_seconds", ["Latency", "at most", "time"]],
  ["duplicates", ["Duplicates", "at most", "share"]],
  ["max_silence", ["Silence", "at most", "time"]],
  ["slo", ["Valid in the long run", "at least", "share"]],
  ["window_seconds", ["Window", "", "time"]],
  ["min_messages", ["Messages needed for a breach", "", "count"]],
]);

const wordsFor = ({ threshold }: Named) => THRESHOLDS.get(threshold) ?? ([threshold, "", "count"] as const);

export const thresholdName = (named: Named): string =>
  wordsFor(named)[0] + (named.rule ? ` of ${named.rule}` : "");

export function thresholdLimit(named: Named & { limit: number }): string {
  const [, bound, unit] = wordsFor(named);
  return `${bound} ${UNITS[unit].limit(named.limit)}`.trim();
}

export const breachValue = (named: Named & { value: number | null }): string =>
  named.value === null ? NOTHING : UNITS[wordsFor(named)[2]].value(named.value);

export const limitOf = (
  thresholds: readonly (Named & { limit: number })[],
  key: string,
): number | undefined => thresholds.find(({ threshold }) => threshold === key)?.limit;
