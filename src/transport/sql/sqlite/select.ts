import type Sqlite from "better-sqlite3";
import { WeirError } from "../../../errors/weir-error.js";
import { BATCH_CHARACTERS, BATCH_ROWS, type ReadRow, type Selection } from "../database.js";
import { Layout } from "../source/layout.js";
import { identifier } from "../table-name.js";
import { markReader, rangeSql } from "./range.js";
import { type Value, writerOf } from "./values.js";

/** Checks the selection, and gives a way to run it. It holds its lock from the first batch to the last. */
export function selectFor(
  sqlite: Sqlite.Database,
  selection: Selection,
  address: string,
): () => Generator<ReadRow[]> {
  const { sql, range, shapes = [] } = selection;
  const given = sqlite.prepare(sql);
  if (!given.reader || !given.readonly)
    throw new WeirError("invalid_config", `the query of ${address} must be a SELECT.`);
  const columns = given.columns();
  const layout = new Layout(
    columns.map(({ name }) => name),
    selection,
    address,
  );
  const writers = columns.map(({ name, type }) => writerOf(name, type ?? "", shapes));
  const field = columns[layout.markAt ?? -1];
  const [ending, bounds] =
    field && range ? rangeSql(`q.${identifier(field.name)}`, range, address) : [layout.lastSql, []];
  const statement = ending === "" ? given : sqlite.prepare(`SELECT * FROM (${sql}) AS q${ending}`);
  statement
    .raw()
    .safeIntegers()
    .bind(...selection.values, ...bounds);
  const markOf = range && markReader(range, address);

  return function* () {
    let batch: ReadRow[] = [];
    let characters = 0;
    for (const values of statement.iterate() as Iterable<(Value | null)[]>) {
      const json =
        layout.messageAt === undefined
          ? layout.objectOf(values, writers)
          : messageIn(values[layout.messageAt] ?? null);
      batch.push({ json, mark: markOf?.(values[layout.markAt as number] ?? null) });
      characters += json?.length ?? 0;
      if (batch.length < BATCH_ROWS && characters < BATCH_CHARACTERS) continue;
      yield batch;
      [batch, characters] = [[], 0];
    }
    if (batch.length > 0) yield batch;
  };
}

const messageIn = (value: Value | null): ReadRow["json"] =>
  value === null || Buffer.isBuffer(value) ? value : String(value);
