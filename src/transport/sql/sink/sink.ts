import { WeirError } from "../../../errors/weir-error.js";
import type { Delivery, Sink } from "../../ports.js";
import type { Endpoint, TransportContext } from "../../transport.js";
import type { Database, Definition, Row, Target } from "../database.js";
import type { Dialect } from "../dialect.js";
import { LETTER_TABLE } from "../letter-table.js";
import { noSuchTable } from "../no-such-table.js";
import type { SqlSinkOptions } from "../options.js";
import { type TableName, tableNameOf } from "../table-name.js";
import { definitionFor } from "./definition.js";
import { keyReader } from "./keys.js";
import { NO_COLUMN, type RowMaker } from "./row-maker.js";
import { checkFit, EXTRAS_ADVICE, rowMakerFor } from "./target.js";

/** How long the table is taken to be as it was, while no message says otherwise. */
const FRESH_MS = 5000;
/** A transaction's rows are sent as one text, which must stay far below the longest that Node can hold. */
const TRANSACTION_BYTES = 32 * 1024 * 1024;
/** Even if all are bad, they are sorted out well within the time-out. */
const TRANSACTION_ROWS = 5000;

/** Stores each message as a row, and each delivery in one transaction. */
export class SqlSink implements Sink {
  readonly #database: Database;
  readonly #dialect: Dialect;
  readonly #endpoint: Endpoint<SqlSinkOptions>;
  readonly #context: TransportContext;
  readonly #name: TableName;
  #known: { readonly maker: RowMaker; readonly at: number } | undefined;
  #hasWarned = false;

  constructor(
    database: Database,
    dialect: Dialect,
    endpoint: Endpoint<SqlSinkOptions>,
    context: TransportContext,
  ) {
    this.#database = database;
    this.#dialect = dialect;
    this.#endpoint = endpoint;
    this.#context = context;
    this.#name = tableNameOf(endpoint.target, dialect);
  }

  async open(): Promise<void> {
    const { events } = this.#context;
    if (await this.isToBeMade()) {
      await this.#database.create(this.#name, this.definition());
      events.info(`made ${this.#endpoint.address}`);
    }
    for (const warning of await this.check()) events.warning(warning);
  }

  /** Asked first, since even IF NOT EXISTS needs the right to create. Throws if it could not be made. */
  async isToBeMade(): Promise<boolean> {
    const creates = this.#endpoint.options.create ?? this.#context.role === "dlq";
    if (!creates || (await this.#database.describe(this.#name))) return false;
    await this.#database.checkCreatable?.(this.#name);
    return true;
  }

  /** Throws if no table can be made from the contracts. */
  definition(): Definition {
    const { role, outputContracts = [] } = this.#context;
    return role === "dlq" ? LETTER_TABLE : definitionFor(this.#endpoint, outputContracts, this.#dialect);
  }

  /** Throws if the table cannot serve, and gives warnings. Writes nothing. */
  async check(): Promise<string[]> {
    const { target } = await this.#describe();
    await this.#database.checkWritable(target);
    return this.#checkFit(target);
  }

  async write(delivery: Delivery): Promise<void> {
    const { messages } = delivery;
    try {
      for (let start = 0, end = 0; start < messages.length; start = end) {
        const most = Math.min(messages.length, start + TRANSACTION_ROWS);
        for (let bytes = 0; end < most && bytes < TRANSACTION_BYTES; end++)
          bytes += messages[end]?.value?.length ?? 0;
        await this.#writePart(delivery, start, end);
      }
    } catch (error) {
      this.#known = undefined;
      throw error;
    }
  }

  close(): Promise<void> {
    return this.#database.close();
  }

  async #writePart(delivery: Delivery, start: number, end: number): Promise<void> {
    if (delivery.signal.aborted) throw new WeirError("unavailable", "the write was interrupted");
    const messages = delivery.messages.slice(start, end);
    const cellsBy = (maker: RowMaker) => messages.map(({ value }) => maker.cellsOf(value));
    const known =
      this.#known && performance.now() - this.#known.at < FRESH_MS ? this.#known.maker : undefined;
    let maker = known ?? (await this.#describe());
    let made = cellsBy(maker);
    // No message is refused for a column that has been added or widened meanwhile.
    if (known && made.some((cells) => typeof cells === "string")) {
      maker = await this.#describe();
      if (JSON.stringify(maker.target.table) === JSON.stringify(known.target.table)) maker = known;
      else made = cellsBy(maker);
    }
    const rows: Row[] = [];
    for (const [at, cells] of made.entries()) {
      if (typeof cells === "string") delivery.refuse(start + at, this.#watched(cells));
      else rows.push({ index: start + at, cells });
    }
    if (rows.length > 0) await this.#store(maker.target, rows, delivery);
  }

  /** A column that is lacking is more often a slip in the set-up than in a message, and may refuse them all. */
  #watched(cause: string): string {
    if (!this.#hasWarned && cause.startsWith(NO_COLUMN)) {
      this.#hasWarned = true;
      this.#context.events.warning(`${this.#endpoint.address} refuses messages: ${cause}. ${EXTRAS_ADVICE}`);
    }
    return cause;
  }

  /** A row that refers to a later one passes with it, so it gets another try when a bad neighbour has parted them. */
  async #store(target: Target, rows: readonly Row[], delivery: Delivery): Promise<void> {
    const orphans = new Map<Row, string>();
    await this.#database.write(
      target,
      rows,
      {
        stored: ({ index }) => delivery.confirm(index),
        refused: (row, { cause, lacksParent }) =>
          lacksParent ? void orphans.set(row, cause) : delivery.refuse(row.index, cause),
      },
      delivery.signal,
    );
    if (orphans.size === 0) return;
    // Written late, a row would undo a later one of its key.
    const keyOf = keyReader(target);
    const lastOfKey = new Map(rows.map((row) => [keyOf(row), row]));
    const isLast = (row: Row): boolean =>
      target.key.length === 0 ||
      (target.key.every(({ comparesExactly }) => comparesExactly) && lastOfKey.get(keyOf(row)) === row);
    const again: Row[] = [];
    for (const [row, cause] of orphans) {
      if (orphans.size < rows.length && isLast(row)) again.push(row);
      else delivery.refuse(row.index, cause);
    }
    if (again.length > 0) await this.#store(target, again.reverse(), delivery);
  }

  async #describe(): Promise<RowMaker> {
    const { address, options } = this.#endpoint;
    const table = await this.#database.describe(this.#name);
    const isOffered = options.create === undefined && this.#context.role === "to";
    if (!table)
      throw noSuchTable(
        address,
        this.#name,
        this.#dialect,
        isOffered ? " Make it, or set create: true." : "",
      );
    const maker = rowMakerFor(table, this.#endpoint, this.#context, this.#dialect);
    // A column that is taken away under a running route would have every message refused.
    this.#checkFit(maker.target);
    this.#known = { maker, at: performance.now() };
    return maker;
  }

  #checkFit(target: Target): string[] {
    const { role, outputContracts = [], outputContractsNow } = this.#context;
    return role === "dlq" ? [] : checkFit(target, this.#endpoint, outputContractsNow?.() ?? outputContracts);
  }
}
