import { existsSync, mkdirSync, statSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type Sqlite from "better-sqlite3";
import { messageOf, WeirError } from "../../../errors/weir-error.js";
import type { Answers, Cursor, Database, Definition, Row, Selection, Table, Target } from "../database.js";
import type { Access } from "../dialect.js";
import { createSql, namesSql } from "../statements.js";
import type { TableName } from "../table-name.js";
import { describeTable } from "./catalog.js";
import { FileCursor } from "./cursor.js";
import type { ConnectionOptions } from "./dialect.js";
import { openFile, whenFree } from "./driver.js";
import { failureOf } from "./failure.js";
import { insertSql } from "./row-writer.js";
import { writeRows } from "./write.js";

const TYPES = {
  text: "TEXT",
  integer: "INTEGER",
  number: "NUMERIC",
  boolean: "BOOLEAN",
  date: "TEXT",
  time: "TEXT",
  // Plain JSON has the affinity of numbers, which rounds the long ones.
  json: "JSON_TEXT",
  counter: "INTEGER PRIMARY KEY AUTOINCREMENT",
};

export class SqliteFile implements Database {
  readonly #path: string;
  readonly #lockMs: number;
  readonly #access: Access;
  #opened: { readonly inode: number; readonly sqlite: Promise<Sqlite.Database> } | undefined;
  #isClosed = false;

  constructor({ path, timeout }: ConnectionOptions, access: Access) {
    // As a relative path, ":memory:" would give a database that forgets everything.
    this.#path = resolve(access.folder, path);
    this.#lockMs = timeout;
    this.#access = access;
  }

  async describe(name: TableName): Promise<Table | undefined> {
    if (this.#access.writes && !existsSync(this.#path)) return undefined;
    return this.#use((sqlite) => describeTable(sqlite, name));
  }

  async create(name: TableName, definition: Definition): Promise<void> {
    if (!existsSync(this.#path)) await this.#createFile().catch(this.#fail);
    await this.#use((sqlite) => sqlite.exec(createSql(name, definition, TYPES)));
  }

  checkWritable(target: Target): Promise<void> {
    return this.#use((sqlite) => {
      try {
        sqlite.prepare(insertSql(target, target.key));
      } catch (error) {
        if (!messageOf(error).startsWith("ON CONFLICT clause does not match")) throw error;
        throw new WeirError(
          "invalid_config",
          `${this.#access.address} needs a primary key or a unique index on ${namesSql(target.key)}.`,
        );
      }
      sqlite.exec("BEGIN IMMEDIATE; ROLLBACK");
    });
  }

  async write(target: Target, rows: readonly Row[], answers: Answers, signal: AbortSignal): Promise<void> {
    const sqlite = await this.#connection().catch(this.#fail);
    await writeRows(sqlite, target, rows, answers, (work) => whenFree(work, this.#lockMs, signal)).catch(
      this.#fail,
    );
  }

  async read(selection: Selection): Promise<Cursor> {
    const sqlite = await this.#open(false).catch(this.#fail);
    const start = () => new FileCursor(sqlite, selection, this.#access.address, this.#lockMs, this.#fail);
    return whenFree(start, this.#lockMs).catch((error: unknown) => {
      sqlite.close();
      return this.#fail(error);
    });
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#drop();
  }

  #use<Result>(work: (sqlite: Sqlite.Database) => Result): Promise<Result> {
    return this.#connection()
      .then((sqlite) => whenFree(() => work(sqlite), this.#lockMs))
      .catch(this.#fail);
  }

  /** Rows that went to a file which has been deleted or replaced would be confirmed, and seen by nobody. */
  async #connection(): Promise<Sqlite.Database> {
    const inode = statSync(this.#path, { throwIfNoEntry: false })?.ino ?? -1;
    if (this.#opened?.inode !== inode) {
      void this.#drop();
      this.#opened = { inode, sqlite: this.#open(this.#access.writes) };
    }
    return this.#opened.sqlite.catch((error: unknown) => {
      this.#opened = undefined;
      throw error;
    });
  }

  /** A reader opens the file for writing too, as only then can it undo what a crash left half done. */
  async #open(writes: boolean): Promise<Sqlite.Database> {
    if (this.#isClosed) throw new WeirError("unavailable", `${this.#access.address} is closed`);
    if (!existsSync(this.#path))
      throw new WeirError("not_found", `${this.#access.address}: there is no file ${this.#path}.`);
    const sqlite = await openFile(this.#path, { fileMustExist: true });
    // The driver's default for a write-ahead log can lose a commit at a power cut.
    const settings = writes
      ? "PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON"
      : "PRAGMA query_only = ON";
    return whenFree(() => sqlite.exec(settings), this.#lockMs).catch((error: unknown) => {
      sqlite.close();
      throw error;
    });
  }

  async #createFile(): Promise<void> {
    mkdirSync(dirname(this.#path), { recursive: true });
    (await openFile(this.#path)).close();
  }

  async #drop(): Promise<void> {
    const opened = this.#opened;
    this.#opened = undefined;
    await opened?.sqlite.then(
      (sqlite) => sqlite.close(),
      () => {},
    );
  }

  readonly #fail = (error: unknown): never => {
    throw failureOf(error, this.#access.address, this.#path);
  };
}
