import type { WatchedQuality } from "../../api/shapes/quality.js";
import { decimal, percent } from "../text/figures.js";
import { thresholdLimit } from "../text/thresholds.js";
import type { Figure } from "./layout.js";

/** A window's main measures, each with its threshold. */
export function qualityFigures(quality: WatchedQuality): Figure[] {
  const figure = (name: string, key: string, value: string): Figure => {
    const threshold = quality.thresholds.find((each) => each.threshold === key);
    const breached = quality.breaches.some((each) => each.threshold === key);
    return { name, value, breached, note: threshold ? thresholdLimit(threshold) : "no threshold" };
  };
  return [
    figure("Violation rate", "max_violation_rate", percent(quality.violationRate)),
    figure("Score", "min_score", decimal(quality.score)),
    figure("Completeness", "min_completeness", percent(quality.completeness)),
    figure("Freshness", "freshness", percent(quality.freshness)),
  ];
}
