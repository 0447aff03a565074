import { isNumeric } from "../../../value/exact-number.js";
import { isContainer } from "../../../value/json-object.js";
import type { JsonType } from "../../../value/shape.js";
import { jsonText } from "../json-text.js";
import { FALSE, or, TRUE, truth, when } from "./logic.js";
import type { Cell, ColumnType } from "./table.js";
import { Inexpressible, numberLiteral, textLiteral } from "./text.js";

// Each of these is for a cell that is not SQL's NULL.

const JSON_TYPES: Readonly<Record<ColumnType, JsonType | undefined>> = {
  text: "string",
  date: "string",
  timestamptz: "string",
  bigint: "number",
  numeric: "number",
  boolean: "boolean",
  jsonb: undefined,
};

export const jsonCell = (sql: string): Cell => ({ sql, type: "jsonb" });
export const JSON_NULL = jsonCell("'null'::jsonb");

export function hasType(cell: Cell, type: JsonType): string {
  if (cell === JSON_NULL) return truth(type === "null");
  if (type === "integer")
    return cell.type === "bigint"
      ? TRUE
      : when(hasType(cell, "number"), `(${numberIn(cell)} % 1 = 0)`, FALSE);
  const known = JSON_TYPES[cell.type];
  return known ? truth(known === type) : `(jsonb_typeof(${cell.sql}) = '${type}')`;
}

export const numberIn = ({ sql, type }: Cell): string => (type === "jsonb" ? `${sql}::numeric` : sql);

export function textIn({ sql, type }: Cell): string {
  if (type === "timestamptz") throw new Inexpressible("a look at the text of a timestamptz column");
  if (type === "date") return `to_char(${sql}, 'YYYY-MM-DD')`;
  return type === "jsonb" ? `(${sql} #>> '{}')` : sql;
}

export function isAmong(cell: Cell, values: readonly unknown[]): string {
  if (cell === JSON_NULL) return truth(values.includes(null));
  const among = (sql: string, listed: readonly string[]): string =>
    listed.length === 0 ? FALSE : `(${sql} IN (${listed.join(", ")}))`;
  const texts = values.filter((value) => typeof value === "string");
  switch (JSON_TYPES[cell.type]) {
    case "string":
      return among(textIn(cell), texts.map(textLiteral));
    case "number":
      return among(cell.sql, values.filter(isNumeric).map(numberLiteral));
    case "boolean":
      return or(
        ...[true, false].filter((value) => values.includes(value)).map((value) => `(${cell.sql} = ${value})`),
      );
    default:
      return among(cell.sql, values.map(jsonLiteral));
  }
}

function jsonLiteral(value: unknown): string {
  requireStorable(value);
  return `${textLiteral(jsonText(value).replace(/\n */g, " "))}::jsonb`;
}

function requireStorable(value: unknown): void {
  if (typeof value === "string") textLiteral(value);
  else if (isNumeric(value)) numberLiteral(value);
  else if (isContainer(value)) Object.entries(value).flat().forEach(requireStorable);
}
