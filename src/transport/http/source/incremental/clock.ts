import type { Mark } from "./mark.js";
import type { IncrementalOptions } from "./options.js";

const UNIT_MS = { seconds: 1000, milliseconds: 1 };
const NAMES_A_TIME = /(_at|_on|_ts|time|stamp|date|created|updated|modified|changed)(_?(ms|s|utc))?$|^ts$/i;
/** From 2001 to 2286, in milliseconds. */
const [EARLIEST, LATEST] = [1e12, 1e13];

/**
 * The milliseconds in one step of a mark's rank; undefined for a number that is no time. To take a counter for a
 * time can only hold the watermark back, so a guess is safe.
 */
export function unitOf(typical: Mark, { type, field }: IncrementalOptions): number | undefined {
  if (typical.kind === "time") return 1 / 1000;
  if (type !== undefined) return type === "seconds" || type === "milliseconds" ? UNIT_MS[type] : undefined;
  if (!NAMES_A_TIME.test(field.replace(/([a-z])([A-Z])/g, "$1_$2"))) return undefined;
  return Object.values(UNIT_MS).find(
    (unit) => timeOf(typical, unit) >= EARLIEST && timeOf(typical, unit) < LATEST,
  );
}

/** In whole milliseconds since 1970, never later than the mark. */
export const timeOf = ({ rank }: Mark, unit: number): number =>
  Math.floor(unit < 1 ? Number(rank) / Math.round(1 / unit) : Number(rank) * unit);
