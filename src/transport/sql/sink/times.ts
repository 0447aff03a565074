// PostgreSQL reads "yesterday" and "01/02/03" as dates, and drops the parts that a column has no room for.

import { Misfit, wrongType } from "./misfit.js";

const DAY = "(?:[1-9]\\d*)?\\d{4}-\\d\\d-\\d\\d";
const CLOCK = "\\d\\d:\\d\\d(?::\\d\\d(?:\\.(?<fraction>\\d+))?)?";
const OFFSET = " ?(?<offset>Z|UTC|[+-]\\d\\d(?::?\\d\\d){0,2})";
const moment = (rest: string): string => `^(?:${DAY}${rest}(?: BC)?|-?infinity)$`;
const DATE_AND_TIME = new RegExp(moment(`(?:[T ]${CLOCK}(?:${OFFSET})?)?`), "i");

const FORMS = {
  date: [new RegExp(moment("")), "a date such as 2026-01-05"],
  timestamp: [DATE_AND_TIME, "a time such as 2026-01-05T10:00:00"],
  timestamptz: [DATE_AND_TIME, "a time such as 2026-01-05T10:00:00Z"],
  time: [new RegExp(`^${CLOCK}$`), "a time of day such as 10:00:00"],
} as const;

/** `digits` are those of a second's fraction that the column keeps. */
export function timeCell(value: unknown, type: keyof typeof FORMS, digits: number): string | Misfit {
  if (typeof value !== "string") return wrongType(value);
  const [form, example] = FORMS[type];
  const match = form.exec(value);
  if (match === null) return new Misfit(`takes only ${example}`);
  const { fraction = "", offset = "" } = match.groups ?? {};
  if (type === "timestamp" && /[1-9]/.test(offset)) return new Misfit("would drop this time's offset");
  if (/[1-9]/.test(fraction.slice(digits))) return new Misfit(`would round this time to ${digits} decimals`);
  return value;
}
