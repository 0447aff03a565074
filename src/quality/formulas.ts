// The formulas of docs/quality.md. The report, the thresholds and the gauges all use these.

import { type Counts, keyOf, type Measure, seriesOf } from "./series.js";

export interface Figure {
  /** Null when nothing was counted. */
  readonly value: number | null;
  /** How many messages it rests on. */
  readonly of: number;
}

export type Formula = (counts: Counts) => Figure;

const VALID = keyOf("messages", "valid");
const WARNED = keyOf("messages", "warned");
const INVALID = keyOf("messages", "invalid");

const share = (part: number, of: number): Figure => ({ value: of === 0 ? null : part / of, of });
const accepted = (counts: Counts): number => (counts.get(VALID) ?? 0) + (counts.get(WARNED) ?? 0);
const invalid = (counts: Counts): number => counts.get(INVALID) ?? 0;
const messages = (counts: Counts): number => accepted(counts) + invalid(counts);

/** One of a measure's first two states, as a share of both. A rule's third, undecided, is in neither. */
export function shareOf(measure: Measure, which: "good" | "bad", name = ""): Formula {
  const [goodKey = "", badKey = ""] = seriesOf(measure, name).map(({ key }) => key);
  return (counts) => {
    const good = counts.get(goodKey) ?? 0;
    const bad = counts.get(badKey) ?? 0;
    return share(which === "good" ? good : bad, good + bad);
  };
}

const presentFields = shareOf("completeness", "good");
const PRESENT = keyOf("completeness", "present");

export const violations: Formula = (counts) => ({ value: invalid(counts), of: messages(counts) });
export const violationRate: Formula = (counts) => share(invalid(counts), messages(counts));
export const accuracy: Formula = (counts) => share(accepted(counts), messages(counts));
export const completeness: Formula = (counts) => ({
  value: presentFields(counts).value,
  of: messages(counts),
});
export const freshness = shareOf("freshness", "good");
export const duplicateRate = shareOf("duplicates", "bad");

export const score: Formula = (counts) => {
  const of = messages(counts);
  const fields = presentFields(counts).of;
  const present = fields === 0 ? 1 : (counts.get(PRESENT) ?? 0);
  // One division, so that a score of exactly the threshold is not rounded to just under it.
  return { value: of === 0 ? null : (100 * accepted(counts) * present) / (of * (fields || 1)), of };
};
