// A mark is its value as JSON, since a column may hold both numbers and text.

import { WeirError } from "../../../errors/weir-error.js";
import { quote } from "../../../value/text.js";
import type { Range } from "../database.js";
import { plainJson, type Value } from "./values.js";

const TIME = /^(\d{4}-\d\d-\d\d)(?:([T ])(\d\d:\d\d)(:\d\d)?)?/;

/** A parameter is text, which sorts after every number unless a column converts it. */
const WHOLE = /^-?(?:0|[1-9]\d{0,17})$/;

const valueIn = (mark: string): Value => (/^-?\d+$/.test(mark) ? BigInt(mark) : JSON.parse(mark));

/** The end of the statement, and the values that it binds. */
export function rangeSql(column: string, range: Range, address: string): [sql: string, values: Value[]] {
  const { start, mark } = range;
  const bounds: Value[] = start === undefined ? [] : [WHOLE.test(String(start)) ? BigInt(start) : start];
  if (mark !== undefined) bounds.push(earlier(valueIn(mark), range, address));
  if (bounds.length === 0) return [` ORDER BY ${column}`, []];
  // Every number sorts before every text, so a mark that is text would pass over them.
  const numbers = mark?.startsWith('"') ? ` OR ${column} < ''` : "";
  const within = bounds.map(() => `${column} >= ?`).join(" AND ");
  return [` WHERE ${within} OR ${column} IS NULL${numbers} ORDER BY ${column}`, bounds];
}

/** A watermark keeps to the kind of value that it began with. One stray text would take it past every number. */
export function markReader(range: Range, address: string): (value: Value | null) => string | undefined {
  let isText = range.mark?.startsWith('"');
  return (value) => {
    if (value === null || typeof value === "object" || (typeof value === "number" && !Number.isFinite(value)))
      return undefined;
    // A lookback that does not fit fails the first run, and not the second.
    if (isText === undefined) earlier(value, range, address);
    isText ??= typeof value === "string";
    if (isText !== (typeof value === "string")) return undefined;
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
