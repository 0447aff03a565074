import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type Sqlite from "better-sqlite3";
import { messageOf, WeirError } from "../../errors/weir-error.js";
import { codeOf, isDenial, openFile, whenFree } from "../../transport/sql/sqlite/driver.js";
import { ANSWER_MS, type Database, type Row, type Write } from "../database.js";
import { notSetUp } from "../format.js";

const TABLE = `CREATE TABLE IF NOT EXISTS weir_records (
  kind TEXT NOT NULL, key TEXT NOT NULL, stamp TEXT NOT NULL, value TEXT NOT NULL, PRIMARY KEY (kind, key)
)`;
const SELECT = "SELECT key, stamp, value FROM weir_records WHERE kind = ?";

export async function open(address: string, creates: boolean): Promise<Database> {
  // As a relative path, ":memory:" would give a store that forgets everything.
  const path = resolve(address.replace(/^sqlite:(\/\/)?/, ""));
  if (!creates && !existsSync(path)) throw notSetUp();
  const sqlite = await connect(path);
  const hasTable = () => sqlite.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'weir_records'").get();

  const commit = sqlite.transaction((stamp: string, writes: readonly Write[]): boolean => {
    const stampOf = sqlite.prepare("SELECT stamp FROM weir_records WHERE kind = ? AND key = ?").pluck();
    if (writes.some(({ kind, key, expected }) => (stampOf.get(kind, key) ?? null) !== expected)) return false;
    const put = sqlite.prepare("REPLACE INTO weir_records (kind, key, stamp, value) VALUES (?, ?, ?, ?)");
    const remove = sqlite.prepare("DELETE FROM weir_records WHERE kind = ? AND key = ?");
    for (const { kind, key, value } of writes) {
      if (value === null) remove.run(kind, key);
      else if (value !== undefined) put.run(kind, key, stamp, value);
    }
    return true;
  });

  return {
    prepare: () => inTurn(() => void sqlite.exec(TABLE)),
    read: (kind, keys) =>
      inTurn(() => {
        if (!hasTable()) return [];
        const select = sqlite.prepare<string[], Row>(`${SELECT} AND key IN (SELECT value FROM json_each(?))`);
        return select.all(kind, JSON.stringify(keys));
      }),
    scan: (kind, { from, below, descending, limit }) =>
      inTurn(() => {
        const select = `${SELECT} AND key >= ? AND key < ? ORDER BY key ${descending ? "DESC" : "ASC"} LIMIT ?`;
        return sqlite.prepare<unknown[], Row>(select).all(kind, from, below, limit);
      }),
    commit: (stamp, writes) => inTurn(() => commit.immediate(stamp, writes)),
    close: async () => void sqlite.close(),
  };
}

async function connect(path: string): Promise<Sqlite.Database> {
  try {
    mkdirSync(dirname(path), { recursive: true });
    return await openFile(path);
  } catch (error) {
    return fail(error);
  }
}

const inTurn = <T>(work: () => T): Promise<T> => whenFree(work, ANSWER_MS).catch(fail);

function fail(error: unknown): never {
  if (codeOf(error) === "SQLITE_NOTADB")
    throw new WeirError("invalid_config", "the file is not an SQLite database");
  throw isDenial(error) ? new WeirError("permission_denied", messageOf(error)) : error;
}
