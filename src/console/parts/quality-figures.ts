import type { WatchedQuality } from "../../api/shapes/quality.js";
import { MEASURES } from "../text/measures.js";
import { limitOf } from "../text/thresholds.js";
import type { Figure } from "./layout.js";

const BREACHED = { tone: "bad", word: "Breached" } as const;
/** A breach lasts a while after the value is back within its limit. */
const RECOVERING = { tone: "warn", word: "Recovering" } as const;

/** A window's main measures, each with its threshold. */
export function qualityFigures(quality: WatchedQuality): Figure[] {
  return MEASURES.map(({ title, measure, threshold, best, format, formatTick }) => {
    const value = quality[measure];
    const limit = limitOf(quality.thresholds, threshold);
    const figure = { name: title, value: format(value) };
    if (limit === undefined) return { ...figure, note: "no threshold" };
    // Freshness needs each message's own timestamp, which a file's lines lack.
    if (measure === "freshness" && value === null && quality.messages > 0)
      return { ...figure, note: "no timestamps" };
    const beyond = value !== null && (best === undefined ? value > limit : value < limit);
    const alarmed = quality.breaches.some((each) => each.threshold === threshold);
    const note = `${best === undefined ? "max" : "min"} ${formatTick(limit)}`;
    return { ...figure, note, alarm: alarmed ? (beyond ? BREACHED : RECOVERING) : undefined };
  });
}
