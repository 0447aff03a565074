import { CALENDAR_DATE, HOUR, SIXTY } from "../../../../pattern/calendar.js";
import { Fault } from "../../../../rules/rule-error.js";
import type { Type } from "../../../../rules/sql/expression.js";
import { parseInterval } from "../../../../rules/sql/interval.js";
import { formatInstant, inRange, parseInstant } from "../../../../rules/time.js";
import { hasType, jsonCell, numberIn, textIn } from "../cells.js";
import { and, not, or, when } from "../logic.js";
import { matches } from "../regex.js";
import { Inexpressible } from "../text.js";
import { isGiven, literalText, SQL_TYPES, type Term } from "./term.js";

const JSON_TYPES = {
  text: "string",
  number: "number",
  boolean: "boolean",
  array: "array",
  object: "object",
} as const;
export type JsonTerm = keyof typeof JSON_TYPES;

const CLOCK = String.raw`[Tt ]${HOUR}:${SIXTY}(?::(?:${SIXTY}|60)(?:\.\d+)?)?`;
const A_TIME = `^${CALENDAR_DATE}(?:${CLOCK}(?:[Zz]| UTC| ?[+-]${HOUR}(?::?${SIXTY})?)?)?$`;
/** Seconds since 1970 of the years 1 to 9999. */
export const isInRange = (seconds: string): string =>
  `(${seconds} >= -62135596800 AND ${seconds} < 253402300800)`;

/** NULL for a value of another type. */
export function fromJson(sql: string, type: JsonTerm): string {
  const cell = jsonCell(sql);
  const readers = {
    text: () => textIn(cell),
    number: () => numberIn(cell),
    boolean: () => `${sql}::boolean`,
  };
  const value = type === "array" || type === "object" ? sql : readers[type]();
  return `CASE WHEN ${hasType(cell, JSON_TYPES[type])} THEN ${value} END`;
}

/** `sql` where `isFit` holds. Any other value is a fault. */
export function guarded(term: Term, type: Type, isFit: string, sql: string): Term {
  const fault = or(term.fault, and(isGiven(term.sql), not(isFit)));
  return { type, sql: when(isFit, sql, "NULL"), fault, isConstant: term.isConstant ?? false };
}

/** What a rule does without a CAST. */
export function coerce(term: Term, type: Type): Term {
  const { sql, fault, isInstant, time } = term;
  if (term.type === "null") return { type, sql: `NULL::${SQL_TYPES[type]}`, fault };
  if (type === "timestamp" || type === "date") return toInstant(term, type);
  if (isInstant) return coerce({ type: "text", sql: instantText(term), fault, time }, type);
  if (term.type === type) return term;
  if (type === "interval") return { ...term, type, sql: intervalOf(term), literal: undefined };
  if (type === "any") return { type, fault, sql: `to_jsonb(${sql}::${SQL_TYPES[term.type]})` };
  const read = fromJson(sql, type as JsonTerm);
  return { type, sql: read, fault: or(fault, and(isGiven(sql), `(${read} IS NULL)`)) };
}

const instantText = ({ sql, time }: Term): string =>
  textIn({ sql, type: time?.type === "date" ? "date" : "timestamptz" });

function intervalOf(term: Term): string {
  const { months, micros } = folded(() => parseInterval(literalText(term, "an interval")));
  return `INTERVAL '${months === 0 ? "" : `${months} months `}${(micros / 1e6).toFixed(6).replace(/\.?0+$/, "")} seconds'`;
}

function toInstant(term: Term, type: Type): Term {
  const { fault, literal, time } = term;
  if (term.isInstant || term.type === "timestamp" || term.type === "date")
    return { type, sql: term.sql, fault, isConstant: term.isConstant ?? false };
  if (time?.unit !== undefined) return sinceEpoch(term, time.unit);
  if (typeof literal?.value === "string") {
    const instant = folded(() => formatInstant(inRange(parseInstant(literal.value as string))));
    return { type, sql: `TIMESTAMP '${instant.slice(0, -1)}'`, fault, isConstant: true };
  }
  const text = coerce(term, "text");
  return guarded(text, type, matches(text.sql, A_TIME), instantIn(text.sql));
}

/** Put together from its digits, since a cast raises an error for the year 0 and for offsets past 16 hours. */
function instantIn(text: string): string {
  const parts =
    "^(....)-(..)-(..)(?:.(..):(..)(?::([0-9]{2}(?:[.][0-9]{1,6})?)[0-9]*)?(?: ?([+-])(..):?(..)?)?)?";
  const number = (at: number): string => `coalesce(p[${at}], '0')::int`;
  const offset = `CASE p[7] WHEN '-' THEN -1 ELSE 1 END * (${number(8)} * 60 + ${number(9)})`;
  const span = `${number(1)} - 1, ${number(2)} - 1, 0, ${number(3)} - 1, ${number(4)}, ${number(5)} - ${offset}`;
  const instant = `TIMESTAMP '0001-01-01' + make_interval(${span}, coalesce(p[6], '0')::float8)`;
  return `(SELECT ${instant} FROM regexp_match(${text}, '${parts}') AS p)`;
}

/** `unit` is in microseconds. */
export function sinceEpoch(count: Term, unit: number): Term {
  const seconds = `(${count.sql} * ${(unit / 1e6).toFixed(6)})`;
  return guarded(count, "timestamp", isInRange(seconds), `(to_timestamp(${seconds}) AT TIME ZONE 'UTC')`);
}

function folded<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Fault ? new Inexpressible("a constant that is no time or interval") : error;
  }
}
