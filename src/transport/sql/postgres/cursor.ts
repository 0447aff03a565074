import pg from "pg";
import { WeirError } from "../../../errors/weir-error.js";
import { Wakeup } from "../../wakeup.js";
import { BATCH_CHARACTERS, BATCH_ROWS, type Cursor, type ReadRow, type Selection } from "../database.js";
import type { Connections } from "./connections.js";
import { failureOf, stateOf } from "./failure.js";
import { NOTE_TIME, type Select, selectFor } from "./select.js";

/**
 * The time-outs would count the time that the route's sinks take. The rest make each type's text the same on every
 * server, and leave alone what a query means, as the time zone would not.
 */
const BEGIN = `BEGIN READ ONLY;
SET LOCAL statement_timeout = 0; SET LOCAL idle_in_transaction_session_timeout = 0;
SET LOCAL cursor_tuple_fraction = 1; SET LOCAL DateStyle = ISO; SET LOCAL IntervalStyle = iso_8601;
SET LOCAL extra_float_digits = 3; SET LOCAL bytea_output = hex; SET LOCAL standard_conforming_strings = on`;
const FETCH = `FETCH ${BATCH_ROWS} FROM weir`;

/** The extended protocol takes one statement only, whether or not it has parameters. */
const single = (text: string, values: readonly string[]) =>
  ({ text, values: [...values], queryMode: "extended" }) as pg.QueryConfig;

export async function openCursor(
  connections: Connections,
  selection: Selection,
  address: string,
): Promise<Cursor> {
  const client = await connections.take();
  try {
    const select = await connections.inTime(declare(client, selection, address));
    return new ServerCursor(connections, client, select, selection.timeoutMs, address);
  } catch (error) {
    connections.drop(client);
    if (!stateOf(error)?.startsWith("22")) throw error;
    // No row has been read yet.
    const advice = "Check the query's constants and parameters, and incremental.start.";
    throw new WeirError("invalid_config", `${failureOf(error, address).message}. ${advice}`);
  }
}

async function declare(client: pg.Client, selection: Selection, address: string): Promise<Select> {
  await client.query(BEGIN);
  const { fields } = await client.query(
    single(`SELECT * FROM (${selection.sql}) AS q LIMIT 0`, selection.values),
  );
  const select = selectFor(selection, fields, address);
  await client.query(single(`DECLARE weir NO SCROLL CURSOR FOR ${select.text}`, select.values));
  if (selection.range) await client.query(NOTE_TIME);
  return select;
}

/** Fetches one batch ahead. A fetch counts only rows, so the socket is paused once they fill a batch's bytes. */
class ServerCursor implements Cursor {
  readonly #connections: Connections;
  readonly #client: pg.Client;
  readonly #select: Select;
  readonly #timeoutMs: number;
  readonly #address: string;
  readonly #changed = new Wakeup();
  #rows: ReadRow[] = [];
  #characters = 0;
  #state: "idle" | "fetching" | "ended" | "closed" = "idle";
  #failure: Error | undefined;

  constructor(
    connections: Connections,
    client: pg.Client,
    select: Select,
    timeoutMs: number,
    address: string,
  ) {
    this.#connections = connections;
    this.#client = client;
    this.#select = select;
    this.#timeoutMs = timeoutMs;
    this.#address = address;
  }

  async take(): Promise<readonly ReadRow[]> {
    const silence = setTimeout(
      () => this.#fail(new Error(`no rows came within ${this.#timeoutMs / 1000} seconds`)),
      this.#timeoutMs,
    );
    while (!this.#failure && this.#state !== "ended" && !this.#isFull()) {
      this.#fetch();
      await this.#changed.wait();
    }
    clearTimeout(silence);
    if (this.#failure) throw failureOf(this.#failure, this.#address);
    const rows = this.#rows;
    this.#rows = [];
    this.#characters = 0;
    this.#client.connection.stream.resume();
    this.#fetch();
    return rows;
  }

  async close(): Promise<void> {
    const state = this.#state;
    this.#state = "closed";
    this.#fail(new Error("the connection was closed"));
    if (state === "idle" || state === "fetching") this.#connections.drop(this.#client);
  }

  #isFull(): boolean {
    return this.#rows.length >= BATCH_ROWS || this.#characters >= BATCH_CHARACTERS;
  }

  #fetch(): void {
    if (this.#state !== "idle") return;
    this.#state = "fetching";
    let count = 0;
    const fetch = new pg.Query({ text: FETCH, rowMode: "array" } as pg.QueryConfig);
    fetch.on("row", (texts) => {
      const row = this.#select.rowOf(texts);
      this.#rows.push(row);
      count++;
      this.#characters += row.json?.length ?? 0;
      if (this.#characters < BATCH_CHARACTERS) return;
      this.#client.connection.stream.pause();
      this.#changed.notify();
    });
    fetch.on("error", (error) => this.#fail(error));
    // Only a fetch that the server completed short is the end.
    fetch.on("end", () => {
      if (this.#state !== "fetching") return;
      this.#state = count < BATCH_ROWS ? "ended" : "idle";
      if (this.#state === "ended") this.#release();
      this.#changed.notify();
    });
    this.#client.query(fetch);
  }

  #release(): void {
    this.#client.connection.stream.resume();
    this.#connections.inTime(this.#client.query("ROLLBACK")).then(
      () => this.#connections.giveBack(this.#client),
      () => this.#connections.drop(this.#client),
    );
  }

  #fail(error: Error): void {
    this.#failure ??= error;
    this.#changed.notify();
  }
}
