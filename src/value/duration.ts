import { z } from "zod";

const UNIT_MS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const DURATION = /^(\d+(?:\.\d+)?) ?(ms|s|m|h|d)$/;
const HINT = "must be a duration with a unit, such as 500ms, 30s, 5m, 2h or 7d";

/** Reads `30s` or `5m` as milliseconds. Give a default with `.prefault("30s")`. */
export const duration = z
  .string(HINT)
  .regex(DURATION, HINT)
  .transform((text) => {
    const [, amount, unit = ""] = DURATION.exec(text) ?? [];
    return Math.round(Number(amount) * (UNIT_MS[unit] ?? Number.NaN));
  });

/** A duration that a timer will wait for. Node fires a timer of more than 24 days at once. */
export const timeout = duration.refine((ms) => ms > 0 && ms < 2 ** 31, "must be between 1ms and 24d");
