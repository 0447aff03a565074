import type { Breach } from "./thresholds.js";

/** Six digits, so that a value just past its limit does not print as the limit. */
const number = (value: number): string => String(Number(value.toPrecision(6)));
const percent = (share: number): string => `${number(share * 100)}%`;

type Wording = [subject: (rule: string | undefined) => string, show: (value: number) => string];

const WORDINGS: Readonly<Record<string, Wording>> = {
  max_violation_rate: [() => "the violation rate", percent],
  max_violations: [() => "the count of invalid messages", String],
  min_score: [() => "the score", number],
  min_completeness: [() => "completeness", percent],
  mostly: [(rule) => `the pass rate of ${rule}`, percent],
  freshness: [() => "the share of fresh messages", percent],
  latency: [(percentile) => `the share of messages within the ${percentile} latency target`, percent],
  duplicates: [() => "the duplicate rate", percent],
  max_silence: [() => "the silence", (seconds) => `${number(seconds)}s`],
};

/** As "the violation rate is 12%, above its limit of 1%". */
export function describeBreach({ threshold, rule, limit, value }: Breach, started = true): string {
  const [subject, show] = WORDINGS[threshold] as Wording;
  if (!started) return `${subject(rule)} no longer breaches its limit of ${show(limit)}`;
  return `${subject(rule)} is ${show(value)}, ${value > limit ? "above" : "below"} its limit of ${show(limit)}`;
}
