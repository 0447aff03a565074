import type pg from "pg";
import { WeirError } from "../../../errors/weir-error.js";
import { untilAborted } from "../../until-aborted.js";
import type { Answers, Cursor, Database, Definition, Row, Selection, Table, Target } from "../database.js";
import type { Access } from "../dialect.js";
import { createSql, namesSql } from "../statements.js";
import { type TableName, tableSql } from "../table-name.js";
import { describeTable } from "./catalog.js";
import type { ConnectionOptions } from "./connection-options.js";
import { Connections } from "./connections.js";
import { openCursor } from "./cursor.js";
import { failureOf, stateOf } from "./failure.js";
import { insertSql } from "./insert.js";
import { beginSql, TAKE_TURN, writeRows } from "./write.js";

const TYPES = {
  text: "text",
  integer: "bigint",
  number: "numeric",
  boolean: "boolean",
  date: "date",
  time: "timestamptz",
  json: "jsonb",
  counter: "bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY",
};

const RIGHTS = `SELECT current_setting('transaction_read_only')::bool AS "isReadOnly",
  has_any_column_privilege($1::text, 'UPDATE') AS "mayUpdate"`;
const MAY_CREATE = `SELECT has_schema_privilege(coalesce($1, current_schema()), 'CREATE') AS "mayCreate"`;
const NO_ARBITER = "42P10";

export class Postgres implements Database {
  readonly #connections: Connections;
  readonly #timeoutMs: number;
  readonly #address: string;

  constructor(options: ConnectionOptions, access: Access) {
    this.#connections = new Connections(options, access);
    this.#timeoutMs = options.timeout;
    this.#address = access.address;
  }

  describe(name: TableName): Promise<Table | undefined> {
    return this.#use((client) => describeTable(client, name));
  }

  create(name: TableName, definition: Definition): Promise<void> {
    return this.#use(async (client) => {
      await client.query(beginSql(this.#timeoutMs));
      // Two replicas at once would collide in the catalog.
      await client.query(TAKE_TURN, ["create"]);
      await client.query(createSql(name, definition, TYPES));
      await client.query("COMMIT");
    });
  }

  async checkCreatable(name: TableName): Promise<void> {
    const { rows } = await this.#use((client) => client.query(MAY_CREATE, [name.at(-2)]));
    if (rows[0]?.mayCreate !== "t")
      throw this.#denied("the table is missing, and making it needs the right to CREATE in its schema");
  }

  checkWritable(target: Target): Promise<void> {
    const { table, key, onConflict } = target;
    return this.#use(async (client) => {
      const [rights] = (await client.query<Record<string, string>>(RIGHTS, [tableSql(table.name)])).rows;
      if (rights?.isReadOnly === "t") throw this.#denied("the database is read-only");
      const places = key.map((column) => table.columns.indexOf(column));
      await client.query(`EXPLAIN ${insertSql(target, places)}`, ["[]"]).catch((error: unknown) => {
        if (stateOf(error) !== NO_ARBITER) throw error;
        throw new WeirError(
          "invalid_config",
          `${this.#address} needs a primary key or a unique index on ${namesSql(key)}.`,
        );
      });
      if (onConflict === "update" && rights?.mayUpdate !== "t")
        throw this.#denied("an upsert needs the right to UPDATE");
    });
  }

  async write(target: Target, rows: readonly Row[], answers: Answers, signal: AbortSignal): Promise<void> {
    const refusals = await this.#use((client) => {
      signal.throwIfAborted();
      return untilAborted(writeRows(client, target, rows, this.#timeoutMs), signal);
    });
    for (const row of rows) {
      const refusal = refusals.get(row);
      if (refusal) answers.refused(row, refusal);
      else answers.stored(row);
    }
  }

  read(selection: Selection): Promise<Cursor> {
    return openCursor(this.#connections, selection, this.#address).catch(this.#fail);
  }

  async close(): Promise<void> {
    this.#connections.close();
  }

  #denied(why: string): WeirError {
    return new WeirError("permission_denied", `${this.#address}: ${why}`);
  }

  #use<Result>(work: (client: pg.Client) => Promise<Result>): Promise<Result> {
    return this.#connections.use(work).catch(this.#fail);
  }

  readonly #fail = (error: unknown): never => {
    throw failureOf(error, this.#address);
  };
}
