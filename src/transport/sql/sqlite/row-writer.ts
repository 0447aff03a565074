import type Sqlite from "better-sqlite3";
import type { Cell, Column, Row, Target } from "../database.js";
import { conflictSql, isPartial, leavesColumns, namesSql } from "../statements.js";
import { identifier, tableSql } from "../table-name.js";
import { codeOf } from "./driver.js";

/** Messages can have more sets of fields than are worth a statement each. */
const MOST_SHAPES = 256;
/** SQLite checks these on the values that it is given, before it finds the row that they are a part of. */
const JUDGED_ALONE = /^SQLITE_CONSTRAINT_(CHECK|NOTNULL)$/;

export function insertSql(target: Target, columns: readonly Column[]): string {
  const table = tableSql(target.table.name);
  if (columns.length === 0) return `INSERT INTO ${table} DEFAULT VALUES`;
  return `INSERT INTO ${table} (${namesSql(columns)}) VALUES (${columns.map(() => "?").join()})${conflictSql(target, columns)}`;
}

/** Writes a row with a statement for just the columns that it has, so that the others keep their defaults or values. */
export function rowWriter(sqlite: Sqlite.Database, target: Target): (row: Row) => void {
  const writers = new Map<string, (values: unknown[]) => void>();
  return ({ cells }) => {
    let signature = "";
    const values: unknown[] = [];
    for (const [at, cell] of cells.entries()) {
      signature += cell === undefined ? "0" : "1";
      if (cell !== undefined) values.push(bound(cell, target.table.columns[at] as Column));
    }
    let write = writers.get(signature);
    if (write === undefined) {
      if (writers.size === MOST_SHAPES) writers.clear();
      write = writerFor(
        sqlite,
        target,
        target.table.columns.filter((_, at) => cells[at] !== undefined),
      );
      writers.set(signature, write);
    }
    write(values);
  };
}

/** The driver binds every number as a double, which a view's trigger would see as 1.0. */
function bound(cell: Cell, { kind }: Column): unknown {
  // NaN stays text, as SQLite would store NULL for it.
  if (kind.is === "float" && cell !== null && cell !== "NaN") return Number(cell);
  return typeof cell === "boolean" || (typeof cell === "number" && kind.is === "integer")
    ? BigInt(cell)
    : cell;
}

function writerFor(
  sqlite: Sqlite.Database,
  target: Target,
  columns: readonly Column[],
): (values: unknown[]) => void {
  const insert = sqlite.prepare(insertSql(target, columns));
  if (!leavesColumns(target, columns)) return (values) => void insert.run(values);
  const isKey = columns.map((column) => target.key.includes(column));
  const pairs = columns.map(({ name }) => `${identifier(name)} = ?`);
  const update = sqlite.prepare(
    `UPDATE ${tableSql(target.table.name)} SET ${pairs.join()} WHERE ${pairs.filter((_, at) => isKey[at]).join(" AND ")}`,
  );
  const updates = (values: unknown[]): boolean => {
    const key = values.filter((_, at) => isKey[at]);
    return update.run(values, key).changes > 0;
  };
  if (isPartial(target, columns)) return (values) => void (updates(values) || insert.run(values));
  return (values) => {
    try {
      insert.run(values);
    } catch (error) {
      if (!JUDGED_ALONE.test(codeOf(error)) || !sqlite.inTransaction || !updates(values)) throw error;
    }
  };
}
