import { setImmediate as breathe } from "node:timers/promises";
import type Sqlite from "better-sqlite3";
import type { Cursor, ReadRow, Selection } from "../database.js";
import { openFile, whenFree } from "./driver.js";
import { selectFor } from "./select.js";

/**
 * Without a write-ahead log a reader locks out every writer, its own route's sink too. So there the rows are first
 * copied to a temporary file, which lets go of the lock before the first batch is out.
 */
export class FileCursor implements Cursor {
  readonly #sqlite: Sqlite.Database;
  readonly #run: () => Generator<ReadRow[]>;
  readonly #lockMs: number;
  readonly #fail: (error: unknown) => never;
  #batches: Generator<ReadRow[]> | undefined;
  #copy: Sqlite.Database | undefined;

  /** It takes the connection over. */
  constructor(
    sqlite: Sqlite.Database,
    selection: Selection,
    address: string,
    lockMs: number,
    fail: (error: unknown) => never,
  ) {
    this.#sqlite = sqlite;
    this.#run = selectFor(sqlite, selection, address);
    this.#lockMs = lockMs;
    this.#fail = fail;
  }

  take(): Promise<readonly ReadRow[]> {
    return this.#take().catch(this.#fail);
  }

  async close(): Promise<void> {
    this.#batches?.return(undefined);
    this.#sqlite.close();
    this.#copy?.close();
  }

  async #take(): Promise<readonly ReadRow[]> {
    // The driver never waits, so nothing else would get a turn between two batches.
    await breathe();
    if (this.#batches) return this.#next();
    let isLogged = false;
    const first = await whenFree(() => {
      isLogged = this.#sqlite.pragma("journal_mode", { simple: true }) === "wal";
      this.#batches = this.#run();
      return this.#next();
    }, this.#lockMs);
    if (!isLogged) await this.#copyRest();
    return first;
  }

  #next(): ReadRow[] {
    // A generator that was stopped looks like one that has ended.
    if (!this.#sqlite.open) throw new Error("the file was closed");
    return this.#batches?.next().value ?? [];
  }

  async #copyRest(): Promise<void> {
    let batch = this.#next();
    if (batch.length === 0) return;
    const copy = await openFile("");
    this.#copy = copy;
    copy.exec("PRAGMA journal_mode = OFF; PRAGMA cache_size = -2000; CREATE TABLE batches (rows TEXT)");
    const add = copy.prepare("INSERT INTO batches VALUES (?)");
    for (; batch.length > 0; batch = this.#next()) {
      add.run(JSON.stringify(batch));
      await breathe();
    }
    this.#batches = batchesIn(copy);
  }
}

function* batchesIn(copy: Sqlite.Database): Generator<ReadRow[]> {
  for (const rows of copy.prepare<[], string>("SELECT rows FROM batches ORDER BY rowid").pluck().iterate())
    yield JSON.parse(rows);
}
