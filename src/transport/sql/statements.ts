// The SQL that both databases share. Names are quoted here, and values are never part of it.

import type { Column, Definition, NewType, Target } from "./database.js";
import { identifier, type TableName, tableSql } from "./table-name.js";

export const namesSql = (columns: readonly Pick<Column, "name">[]): string =>
  columns.map(({ name }) => identifier(name)).join(", ");

export function createSql(
  table: TableName,
  { columns, primaryKey }: Definition,
  types: Readonly<Record<NewType, string>>,
): string {
  const lines = columns.map(
    ({ name, type, notNull, unique }) =>
      `${identifier(name)} ${types[type]}${notNull ? " NOT NULL" : ""}${unique ? " UNIQUE" : ""}`,
  );
  if (primaryKey.length > 0) lines.push(`PRIMARY KEY (${primaryKey.map(identifier).join(", ")})`);
  return `CREATE TABLE IF NOT EXISTS ${tableSql(table)} (${lines.join(", ")})`;
}

/** The end of an INSERT of these columns. An update leaves the others as they are. */
export function conflictSql({ onConflict, key }: Target, columns: readonly Column[]): string {
  if (onConflict === "refuse") return "";
  const updated = onConflict === "update" ? columns.filter((column) => !key.includes(column)) : [];
  const settings = updated.map(({ name }) => `${identifier(name)} = excluded.${identifier(name)}`);
  return ` ON CONFLICT (${namesSql(key)}) DO ${updated.length > 0 ? `UPDATE SET ${settings.join(", ")}` : "NOTHING"}`;
}

/** Whether an upsert of these columns leaves others as they are, which a check of its values alone does not see. */
export const leavesColumns = ({ table, onConflict }: Target, columns: readonly Column[]): boolean =>
  onConflict === "update" && columns.length < table.columns.length;

/**
 * Whether an upsert of these columns must look for its row before it inserts. A database checks NOT NULL before it
 * finds the conflict, and would refuse to update a part of a row.
 */
export function isPartial({ table, onConflict }: Target, columns: readonly Column[]): boolean {
  const isNeeded = (column: Column): boolean => column.notNull && !column.hasDefault;
  return (
    onConflict === "update" && table.columns.some((column) => isNeeded(column) && !columns.includes(column))
  );
}
