import { existsSync, mkdirSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import type Sqlite from "better-sqlite3";
import { messageOf, WeirError } from "../../errors/weir-error.js";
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
    prepare: () => whenFree(() => void sqlite.exec(TABLE)),
    read: (kind, keys) =>
      whenFree(() => {
        if (!hasTable()) return [];
        const select = sqlite.prepare<string[], Row>(`${SELECT} AND key IN (SELECT value FROM json_each(?))`);
        return select.all(kind, JSON.stringify(keys));
      }),
    scan: (kind, { from, below, descending, limit }) =>
      whenFree(() => {
        const select = `${SELECT} AND key >= ? AND key < ? ORDER BY key ${descending ? "DESC" : "ASC"} LIMIT ?`;
        return sqlite.prepare<unknown[], Row>(select).all(kind, from, below, limit);
      }),
    commit: (stamp, writes) => whenFree(() => commit.immediate(stamp, writes)),
    close: async () => void sqlite.close(),
  };
}

async function connect(path: string): Promise<Sqlite.Database> {
  const { default: Driver } = await import("better-sqlite3").catch(() => {
    throw new WeirError(
      "invalid_config",
      "SQLite needs a package that is not installed. Run: npm install better-sqlite3@12",
    );
  });
  try {
    mkdirSync(dirname(path), { recursive: true });
    return new Driver(path, { timeout: 0 });
  } catch (error) {
    if (!/bindings file|NODE_MODULE_VERSION/.test(messageOf(error))) throw failureOf(error);
    const message =
      "SQLite's driver has not been built for this Node. Run: npm rebuild better-sqlite3 --ignore-scripts=false";
    throw new WeirError("invalid_config", message);
  }
}

/** SQLite's own wait for a lock would stop every route of this process. */
async function whenFree<T>(work: () => T): Promise<T> {
  for (const deadline = performance.now() + ANSWER_MS; ; await delay(5 + Math.random() * 20)) {
    try {
      return work();
    } catch (error) {
      if (!codeOf(error).startsWith("SQLITE_BUSY") || performance.now() > deadline) throw failureOf(error);
    }
  }
}

const codeOf = (error: unknown): string => String((error as NodeJS.ErrnoException).code);

function failureOf(error: unknown): unknown {
  if (codeOf(error) === "SQLITE_NOTADB")
    return new WeirError("invalid_config", "the file is not an SQLite database");
  const isDenied = /^(SQLITE_(READONLY|CANTOPEN|PERM)|EACCES|EROFS)/.test(codeOf(error));
  return isDenied ? new WeirError("permission_denied", messageOf(error)) : error;
}
