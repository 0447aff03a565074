import { z } from "zod";
import { WeirError } from "../errors/weir-error.js";
import { duration } from "../value/duration.js";

const TIME = /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d)(:\d\d(?:\.\d+)?)? ?(Z|[+-]\d\d:\d\d)?)?$/;
const RFC_3339 = z.iso.datetime({ offset: true });

/**
 * A moment as a person writes it, in milliseconds since 1970: `2h` for that long before `now`, a date, or a
 * date and time, which is UTC unless it has an offset. `name` is the flag or parameter to blame.
 */
export function parseTime(text: string, name: string, now = Date.now()): number {
  const ago = duration.safeParse(text.trim());
  if (ago.success) return Math.max(0, now - ago.data);
  const [, day, minute = "00:00", second = ":00", offset = "Z"] = TIME.exec(text.trim().toUpperCase()) ?? [];
  const full = `${day}T${minute}${second}${offset}`;
  if (RFC_3339.safeParse(full).success) return Math.max(0, Date.parse(full));
  const forms = "a time ago such as 30m, 2h or 7d, or a date such as 2026-01-05 or 2026-01-05T10:00:00Z";
  throw new WeirError("invalid_config", `${name} must be ${forms}.`);
}
