import { decimal, exactPercent, percent } from "./figures.js";

export interface Measure {
  readonly title: string;
  readonly measure: "violationRate" | "score" | "completeness" | "freshness";
  readonly threshold: string;
  /** Absent where less is better. */
  readonly best?: number;
  readonly format: (value: number | null) => string;
  readonly formatTick: (value: number) => string;
}

const share = { format: percent, formatTick: exactPercent };

export const MEASURES: readonly Measure[] = [
  { title: "Violation rate", measure: "violationRate", threshold: "max_violation_rate", ...share },
  {
    title: "Score",
    measure: "score",
    threshold: "min_score",
    best: 100,
    format: decimal,
    formatTick: String,
  },
  { title: "Completeness", measure: "completeness", threshold: "min_completeness", best: 1, ...share },
  { title: "Freshness", measure: "freshness", threshold: "freshness", best: 1, ...share },
];
