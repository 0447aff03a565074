// Rows travel as one JSON parameter, so a statement has the same text for any number of them, and meets no limit
// on parameters.

import type { Cell, Column, Kind, Row, Target } from "../database.js";
import { conflictSql, isPartial, leavesColumns, namesSql } from "../statements.js";
import { identifier, tableSql } from "../table-name.js";

const holdsJson = (kind: Kind): boolean => kind.is === "json" || (kind.is === "array" && holdsJson(kind.of));

/**
 * A field is read as its column's own type, which refuses what a cast would cut short. JSON travels as text, so
 * that `null` and the spacing inside it arrive as they are.
 */
function fieldOf({ kind, type }: Column, at: number) {
  if (!holdsJson(kind)) return { declared: `c${at} ${type}`, value: `r.c${at}` };
  return { declared: `c${at} text${kind.is === "array" ? "[]" : ""}`, value: `r.c${at}::${type}` };
}

/**
 * Writes the rows in $1, which have the columns at these places. With `looksFirst`, an upsert of a part of a row
 * inserts only if it finds none to update.
 */
export function insertSql(target: Target, places: readonly number[], looksFirst = false): string {
  const table = tableSql(target.table.name);
  if (places.length === 0) return `INSERT INTO ${table} SELECT FROM json_array_elements($1::json)`;
  const columns = places.map((at) => target.table.columns[at] as Column);
  const fields = columns.map(fieldOf);
  const rows = `json_to_recordset($1::json) AS r (${fields.map(({ declared }) => declared).join(", ")})`;
  const overriding = columns.some(({ generated }) => generated) ? " OVERRIDING SYSTEM VALUE" : "";
  const insert = `INSERT INTO ${table} (${namesSql(columns)})${overriding} SELECT ${fields.map(({ value }) => value).join(", ")} FROM ${rows}`;
  if (!(looksFirst ? leavesColumns : isPartial)(target, columns))
    return insert + conflictSql(target, columns);

  const pairs = (prefix: string, isKey: boolean): string[] =>
    columns.flatMap((column, at) =>
      target.key.includes(column) === isKey
        ? `${prefix}${identifier(column.name)} = ${fields[at]?.value}`
        : [],
    );
  const matches = pairs("t.", true).join(" AND ");
  const settings = pairs("", false).join(", ");
  const update =
    settings && `WITH weir_updated AS (UPDATE ${table} AS t SET ${settings} FROM ${rows} WHERE ${matches}) `;
  // With the lock it sees only what row security lets it update, so that no other row counts as written.
  const found = `SELECT FROM ${table} AS t WHERE ${matches} FOR NO KEY UPDATE`;
  return `${update}${insert} WHERE NOT EXISTS (${found})${conflictSql(target, columns)}`;
}

/** For each column, a statement that fails if the row in $1 has no value of its type. An error does not name it. */
export function probesFor({ table }: Target, places: readonly number[]): { name: string; sql: string }[] {
  return places.flatMap((place, at) => {
    const column = table.columns[place] as Column;
    if (column.kind.is === "boolean" || column.kind.is === "bytes") return [];
    const { declared, value } = fieldOf(column, at);
    return { name: column.name, sql: `SELECT ${value} FROM json_to_record($1::json) AS r (${declared})` };
  });
}

export function rowJson({ cells }: Row, places: readonly number[]): string {
  let json = "{";
  for (let at = 0; at < places.length; at++)
    json += `${at === 0 ? "" : ","}"c${at}":${cellJson(cells[places[at] as number] ?? null)}`;
  return `${json}}`;
}

function cellJson(cell: Cell): string {
  if (typeof cell === "string") return JSON.stringify(cell);
  if (typeof cell !== "object" || cell === null) return String(cell);
  return Buffer.isBuffer(cell) ? `"\\\\x${cell.toString("hex")}"` : `[${cell.map(cellJson).join()}]`;
}
