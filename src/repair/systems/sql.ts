import { WeirError } from "../../errors/weir-error.js";
import type { Database, Definition, Target } from "../../transport/sql/database.js";
import type { Dialect } from "../../transport/sql/dialect.js";
import { holdsLetters, LEDGER_SUFFIX, ORDER } from "../../transport/sql/letter-table.js";
import { sourceOptions } from "../../transport/sql/options.js";
import { postgres } from "../../transport/sql/postgres/dialect.js";
import { SqlSource } from "../../transport/sql/source/source.js";
import { sqlite } from "../../transport/sql/sqlite/dialect.js";
import { identifier, type TableName, tableNameOf, tableSql } from "../../transport/sql/table-name.js";
import type { Journal, JournalEntry } from "../ledger.js";
import { type System, takeFrom } from "./system.js";

const RECORD = "record";
/** Each record is the ledger's JSON, which carries the format's version. */
const LEDGER_TABLE: Definition = {
  primaryKey: [],
  columns: [
    { name: ORDER, type: "counter" },
    { name: RECORD, type: "text", notNull: true },
  ],
};
const OPTIONS = sourceOptions.parse({});

function systemFor(dialect: Dialect): System {
  return {
    async reader({ endpoint }, context) {
      const { address, connection, target } = endpoint;
      const database = await dialect.connect(connection, { address, folder: context.folder, writes: false });
      const source = new SqlSource(database, dialect, { ...endpoint, options: OPTIONS }, context, {});
      return {
        async open() {
          const table = await database.describe(tableNameOf(target, dialect));
          if (table && !holdsLetters(table))
            throw new WeirError("invalid_config", `${address} is not a table of dead letters.`);
          await source.open();
        },
        take: (signal) => takeFrom(source, signal),
        done: null,
        close: () => source.close(),
      };
    },
    journal({ endpoint: { address: queue, connection, target } }, { folder }) {
      const name = tableNameOf(target, dialect);
      const address = queue.replace(/"?$/, `${LEDGER_SUFFIX}$&`);
      const database = dialect.connect(connection, { address, folder, writes: true });
      return new TableJournal(database, name.with(-1, `${name.at(-1)}${LEDGER_SUFFIX}`), address);
    },
  };
}

export const postgresSystem = systemFor(postgres);
export const sqliteSystem = systemFor(sqlite);

class TableJournal implements Journal {
  readonly address: string;
  readonly #database: Promise<Database>;
  readonly #name: TableName;
  #target: Target | undefined;
  #read = 0n;

  constructor(database: Promise<Database>, name: TableName, address: string) {
    this.address = address;
    this.#database = database;
    this.#name = name;
  }

  async *readNew(): AsyncGenerator<Buffer[]> {
    if ((await this.#find()) === undefined) return;
    const cursor = await (await this.#database).read({
      sql: `SELECT * FROM ${tableSql(this.#name)} WHERE ${identifier(ORDER)} > ${this.#read}`,
      values: [],
      column: RECORD,
      range: { field: ORDER },
      timeoutMs: OPTIONS.timeout,
    });
    try {
      for (let rows = await cursor.take(); rows.length > 0; rows = await cursor.take()) {
        this.#read = BigInt(rows.at(-1)?.mark ?? this.#read);
        yield rows.map(({ json }) => Buffer.from(json ?? ""));
      }
    } finally {
      await cursor.close();
    }
  }

  async append(entries: readonly JournalEntry[]): Promise<void> {
    if (entries.length === 0) return;
    const database = await this.#database;
    if ((await this.#find()) === undefined) await database.create(this.#name, LEDGER_TABLE);
    const target = (await this.#find()) as Target;
    const rows = entries.map(({ value }, index) => ({ index, cells: [undefined, value.toString()] }));
    const refused = (_: unknown, { cause }: { cause: string }): never => {
      throw new WeirError("invalid_config", `the ledger ${this.address} refused a record: ${cause}`);
    };
    await database.write(target, rows, { stored: () => {}, refused }, new AbortController().signal);
  }

  async close(): Promise<void> {
    await (await this.#database).close();
  }

  async #find(): Promise<Target | undefined> {
    const table = this.#target?.table ?? (await (await this.#database).describe(this.#name));
    if (table === undefined) return undefined;
    if (table.columns[0]?.name !== ORDER || table.columns[1]?.name !== RECORD)
      throw new WeirError(
        "invalid_config",
        `${this.address} is not a ledger of replays, and has the name of one.`,
      );
    this.#target ??= { table, onConflict: "refuse", key: [], takesTurns: true };
    return this.#target;
  }
}
