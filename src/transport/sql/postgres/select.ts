import type pg from "pg";
import { WeirError } from "../../../errors/weir-error.js";
import { quote } from "../../../value/text.js";
import type { Range, ReadRow, Selection } from "../database.js";
import { Layout, onOneLine } from "../source/layout.js";
import { identifier } from "../table-name.js";

/** The ids of built-in types. A result names a domain by its base type. */
const TYPE = {
  bool: 16,
  bytea: 17,
  money: 790,
  moneys: 791,
  bytes: 1001,
  date: 1082,
  timestamp: 1114,
  timestamptz: 1184,
};
const [INTEGERS, FRACTIONS, TEXTS] = [
  [20, 21, 23],
  [700, 701, 1700],
  [19, 25, 1042, 1043, 2950],
];
const TIMES = [TYPE.date, TYPE.timestamp, TYPE.timestamptz];

const endsInDigit = (text: string): boolean => /\d$/.test(text);
const base64 = (hex: string): string => `"${Buffer.from(hex, "hex").toString("base64")}"`;

/** What to ask the server for, and how its text becomes JSON. */
function readerOf(type: number, column: string): [sql: string, write: (text: string) => string] {
  if (INTEGERS.includes(type)) return [column, (text) => text];
  if (FRACTIONS.includes(type)) return [column, (text) => (endsInDigit(text) ? text : `"${text}"`)];
  if (TEXTS.includes(type)) return [column, (text) => JSON.stringify(text)];
  switch (type) {
    case TYPE.bool:
      return [column, (text) => (text === "t" ? "true" : "false")];
    case TYPE.money:
      return [`${column}::numeric`, (text) => text];
    case TYPE.moneys:
      return [`to_json(${column}::numeric[])`, onOneLine];
    case TYPE.bytea:
      return [column, (text) => base64(text.slice(2))];
    case TYPE.bytes:
      return [
        `to_json(${column})`,
        (text) => text.replace(/"\\\\x([\da-f]*)"/g, (_, hex: string) => base64(hex)),
      ];
    case TYPE.timestamptz:
      return [`to_json(${column} AT TIME ZONE 'UTC')`, (text) => text.replace(/(?<=\d)(?=( BC)?"$)/, "Z")];
    default:
      return [`to_json(${column})`, onOneLine];
  }
}

export interface Select {
  readonly text: string;
  readonly values: string[];
  rowOf(texts: readonly (string | null)[]): ReadRow;
}

export function selectFor(selection: Selection, fields: readonly pg.FieldDef[], address: string): Select {
  const layout = new Layout(
    fields.map(({ name }) => name),
    selection,
    address,
  );
  const columns = fields.map(({ name, dataTypeID: type }) => ({ type, sql: `q.${identifier(name)}` }));
  const message = columns[layout.messageAt ?? -1];
  const field = columns[layout.markAt ?? -1];
  const readers = columns.map(({ type, sql }) => readerOf(type, sql));
  const writers = readers.map(([, write]) => write);
  const list = message ? [`${message.sql}::text`] : readers.map(([sql]) => sql);
  const markAt = field ? list.push(markSql(field)) - 1 : -1;
  const values = [...selection.values];
  const ending = field ? rangeSql(field, selection.range as Range, values, address) : layout.lastSql;
  return {
    text: `SELECT ${list.join(", ")} FROM (${selection.sql}) AS q${ending}`,
    values,
    rowOf: (texts) => ({
      json: message ? messageIn(texts[0] ?? null, message) : layout.objectOf(texts, writers),
      mark: texts[markAt] ?? undefined,
    }),
  };
}

interface Field {
  readonly type: number;
  readonly sql: string;
}

const messageIn = (text: string | null, { type }: Field): string | Buffer | null =>
  text !== null && type === TYPE.bytea ? Buffer.from(text.slice(2), "hex") : text;

/** Run once the cursor has its snapshot. The clock itself goes on, and passes rows that were in its future. */
export const NOTE_TIME = "SELECT set_config('weir.began', clock_timestamp()::text, true)";
const BEGAN = "(SELECT current_setting('weir.began')::timestamptz)";

/** A watermark that moved to NaN or into the future would pass over every row that is still to come. */
function markSql({ type, sql }: Field): string {
  if (FRACTIONS.includes(type)) return `nullif(nullif(${sql}::text, 'NaN'), 'Infinity')`;
  if (type === TYPE.timestamptz)
    return `CASE WHEN ${sql} <= ${BEGAN} THEN regexp_replace((${sql} AT TIME ZONE 'UTC')::text, '(?<=[0-9])$', 'Z') END`;
  // No time zone is further ahead than this.
  if (TIMES.includes(type))
    return `CASE WHEN ${sql} <= ${BEGAN} AT TIME ZONE 'UTC' + interval '14 hours' THEN ${sql}::text END`;
  return `${sql}::text`;
}

function rangeSql(
  { type, sql }: Field,
  { field, start, mark, lookback }: Range,
  values: string[],
  address: string,
): string {
  const isTime = TIMES.includes(type);
  const fits = typeof lookback === "number" ? [...INTEGERS, ...FRACTIONS].includes(type) : isTime;
  if (lookback !== undefined && !fits) {
    const message = `lookback must be a duration for a time and a number for a number, which does not fit ${quote(field)}`;
    throw new WeirError("invalid_config", `${address}: ${message}.`);
  }
  const bind = (value: string | number): string => `$${values.push(String(value))}`;
  const bounds = start === undefined ? [] : [bind(start)];
  if (mark !== undefined) {
    if (lookback === undefined) bounds.push(bind(mark));
    else if (typeof lookback === "object") {
      const time = `${bind(mark)}::${type === TYPE.timestamptz ? "timestamptz" : "timestamp"}`;
      bounds.push(`(${time} - ${bind(`${lookback.ms} ms`)}::interval)${type === TYPE.date ? "::date" : ""}`);
    } else {
      // An index on integers serves no comparison with a numeric.
      bounds.push(
        `(${bind(mark)}::numeric - ${bind(lookback)}::numeric)${INTEGERS.includes(type) ? "::int8" : ""}`,
      );
    }
  }
  const within = bounds.map((bound) => `${sql} >= ${bound}`).join(" AND ");
  return `${within && ` WHERE ${within} OR ${sql} IS NULL`} ORDER BY ${sql}`;
}
