import { argument } from "../../../../rules/sql/signature.js";
import { MILLISECOND, SECOND } from "../../../../rules/time.js";
import { FALSE } from "../logic.js";
import { textLiteral } from "../text.js";
import { coerce, sinceEpoch } from "./conversions.js";
import { overload, strict } from "./overloads.js";
import { literalText, type Translation } from "./term.js";

const NOW = "(now() AT TIME ZONE 'UTC')";
/** In an interval, PostgreSQL counts a year as 365.25 days, and a rule as 12 months of 30. */
const SECONDS_MORE_IN_A_YEAR = 5.25 * 86_400;

const partOf = (part: string): Translation =>
  strict(overload(["timestamp"], "number", (time) => `extract(${textLiteral(part)} FROM ${time})`));

const secondsIn = strict(
  overload(
    ["interval"],
    "number",
    (span) => `(extract(epoch FROM ${span}) - extract(year FROM ${span}) * ${SECONDS_MORE_IN_A_YEAR})`,
  ),
);

const extract: Translation = ([part, ...args], name) =>
  (args[0]?.type === "interval" ? secondsIn : partOf(literalText(part, "a part of a time")))(args, name);

const truncate = (part: string, type: "date" | "timestamp"): Translation =>
  strict(overload(["timestamp"], type, (time) => `date_trunc(${textLiteral(part)}, ${time})`));

const since1970 =
  (unit: number): Translation =>
  (args) =>
    sinceEpoch(coerce(argument(args, 0), "number"), unit);
const now: Translation = () => ({ type: "timestamp", sql: NOW, fault: FALSE });

export const TIME_FUNCTIONS: Readonly<Record<string, Translation>> = {
  CURRENT_TIMESTAMP: now,
  NOW: now,
  CURRENT_DATE: () => ({ type: "date", sql: `date_trunc('day', ${NOW})`, fault: FALSE }),
  DATE: truncate("day", "date"),
  DATE_TRUNC: ([part, ...args], name) =>
    truncate(literalText(part, "a part of a time"), "timestamp")(args, name),
  EXTRACT: extract,
  DATE_PART: extract,
  YEAR: partOf("year"),
  MONTH: partOf("month"),
  DAY: partOf("day"),
  HOUR: partOf("hour"),
  TIMESTAMP_SECONDS: since1970(SECOND),
  TO_TIMESTAMP: since1970(SECOND),
  TIMESTAMP_MILLIS: since1970(MILLISECOND),
  TIMESTAMP_MICROS: since1970(1),
};
