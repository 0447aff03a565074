// A mark is its value as JSON, since a column may hold both numbers and text.

import { WeirError } from "../../../errors/weir-error.js";
import { quote } from "../../../value/text.js";
import type { Range } from "../database.js";
import { plainJson, type Value } from "./values.js";

const TIME = /^(\d{4}-\d\d-\d\d)(?:([T ])(\d\d:\d\d)(:\d\d)?)?/;

/** A parameter is text, which sorts after every number unless a column converts it. */
function startOf({ start }: Range): Value | undefined {
  if (/^-?(?:0|[1-9]\d{0,17})$/.test(String(start))) return BigInt(start as string);
  return /^-?(?:0|[1-9]\d*)\.\d+$/.test(String(start)) ? Number(start) : start;
}

/** No time zone is further ahead. */
const AHEAD_MS = 14 * 3600_000;

const valueIn = (mark: string): Value => (/^-?\d+$/.test(mark) ? BigInt(mark) : JSON.parse(mark));

/** The end of the statement, and the values that it binds. */
export function rangeSql(column: string, range: Range, address: string): [sql: string, values: Value[]] {
  const mark = range.mark === undefined ? undefined : earlier(valueIn(range.mark), range, address);
  const bounds = [startOf(range), mark].filter((bound) => bound !== undefined);
  if (bounds.length === 0) return [` ORDER BY ${column}`, []];
  // Every number sorts before every text, so a bound that is text would pass over them.
  const numbers = bounds.some((bound) => typeof bound === "string") ? ` OR ${column} < ''` : "";
  const within = bounds.map(() => `${column} >= ?`).join(" AND ");
  return [` WHERE ${within} OR ${column} IS NULL${numbers} ORDER BY ${column}`, bounds];
}

/**
 * A watermark keeps to the kind of value that it began with. One stray text would take it past every number or
 * time, and so would a time in the future.
 */
export function markReader(range: Range, address: string): (value: Value | null) => string | undefined {
  const from = range.mark === undefined ? startOf(range) : valueIn(range.mark);
  // A column of text converts a start that is a number, so that one tells nothing.
  let isText = typeof from === "string" ? true : range.mark === undefined ? undefined : false;
  let isTime = typeof from === "string" && TIME.test(from);
  let isFirst = true;
  const latest = new Date(Date.now() + AHEAD_MS).toJSON();
  return (value) => {
    if (value === null || typeof value === "object" || (typeof value === "number" && !Number.isFinite(value)))
      return undefined;
    isText ??= typeof value === "string";
    if (isText !== (typeof value === "string")) return undefined;
    if (typeof value === "string") {
      const looksLikeTime = TIME.test(value);
      isTime ||= looksLikeTime;
      if (isTime && !(looksLikeTime && value.replace(" ", "T") <= latest)) return undefined;
    }
    // A lookback that does not fit fails the first run, and not the second.
    if (isFirst) earlier(value, range, address);
    isFirst = false;
    // A double's shortest digits, read as an integer, can be more than it is.
    return typeof value === "number" && !Number.isSafeInteger(Math.trunc(value))
      ? value.toExponential()
      : plainJson(value);
  };
}

function earlier(value: Value, { field, lookback }: Range, address: string): Value {
  if (lookback === undefined) return value;
  if (typeof lookback === "number") {
    if (typeof value === "bigint") return value - BigInt(Math.ceil(lookback));
    if (typeof value === "number") return value - lookback;
  } else if (typeof value === "string") {
    // The result is written as the value is, and cut to a start that every later time sorts after.
    const [start = "", day, separator = "T", clock = "00:00", seconds = ":00"] = TIME.exec(value) ?? [];
    const time = new Date(Date.parse(`${day}T${clock}${seconds}Z`) - lookback.ms).toJSON();
    if (time) return time.replace("T", separator).slice(0, start.length);
  }
  const message = `lookback must be a duration for a time in text and a number for a number, which does not fit ${quote(field)}`;
  throw new WeirError("invalid_config", `${address}: ${message}.`);
}
