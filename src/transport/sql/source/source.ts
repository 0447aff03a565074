import { randomUUID } from "node:crypto";
import { WeirError } from "../../../errors/weir-error.js";
import { Backoff } from "../../backoff.js";
import type { Batch, Origin, Source, SourceMessage } from "../../ports.js";
import type { Endpoint, Span, TransportContext } from "../../transport.js";
import { untilAborted } from "../../until-aborted.js";
import { Wakeup } from "../../wakeup.js";
import type { Database, ReadRow } from "../database.js";
import type { Dialect } from "../dialect.js";
import type { SqlSourceOptions } from "../options.js";
import { identityOf } from "./identity.js";
import { Reading } from "./reading.js";
import { selectionOf } from "./selection.js";

const NO_HEADERS = [] as const;

/** The rows of a table or a query, each as a JSON object. */
export class SqlSource implements Source {
  readonly forgets: boolean;
  readonly #database: Database;
  readonly #begin: () => Promise<Reading>;
  readonly #events: TransportContext["events"];
  readonly #origin: Origin;
  readonly #settled = new Wakeup();
  readonly #closing = new AbortController();
  #reading: Reading | undefined;
  /** It outlives a `next` that was interrupted, so that its rows are not lost. */
  #filling: Promise<void> | undefined;
  /** Read, and not yet committed. */
  #rows: readonly ReadRow[] = [];
  #committed = 0;
  #isOut = false;
  #hasEnded = false;

  constructor(
    database: Database,
    dialect: Dialect,
    endpoint: Endpoint<SqlSourceOptions>,
    context: TransportContext,
    span?: Span,
  ) {
    const { address, options } = endpoint;
    this.forgets = options.incremental === undefined || context.watermark === undefined;
    this.#database = database;
    this.#events = context.events;
    // Without its row's other columns, a message of a later run could have this one's bytes and number, and so its id.
    const mayCollide = options.column !== undefined && options.incremental;
    const incarnation = mayCollide
      ? randomUUID()
      : JSON.stringify(identityOf(dialect, endpoint, context.params));
    // A row's number says nothing of where it is in the table.
    this.#origin = { address, transient: true, incarnation };
    this.#begin = async () =>
      new Reading(database, await selectionOf(database, dialect, endpoint, context, span), address, context);
  }

  async open(): Promise<void> {
    this.#reading = await this.#begin();
    await this.#reading.open();
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (this.#isOut && !signal.aborted) await this.#settled.wait(signal);
    if (signal.aborted) return undefined;
    if (this.#rows.length === 0 && !this.#hasEnded) {
      this.#filling ??= this.#fill(this.#reading as Reading);
      await untilAborted(this.#filling, signal).catch((error: unknown) => {
        if (!signal.aborted) throw error;
      });
    }
    if (signal.aborted) return undefined;
    this.#filling = undefined;
    return this.#rows.length === 0 ? undefined : this.#batch();
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#reading?.close();
    await this.#database.close();
  }

  async #fill(reading: Reading): Promise<void> {
    const { signal } = this.#closing;
    for (const backoff = new Backoff(); !signal.aborted; await backoff.wait(signal)) {
      try {
        this.#rows = await reading.take();
        this.#hasEnded = this.#rows.length === 0;
        return this.#events.recovered();
      } catch (error) {
        if (signal.aborted) return;
        if (!(error instanceof WeirError && error.retryable)) throw error;
        if (!reading.canResume) throw this.#cutShort(error);
        this.#events.outage(error);
      }
    }
  }

  #cutShort(cause: WeirError): WeirError {
    const advice = "Only an incremental source can go on from there, so run it again.";
    const message = `the reading was cut short after ${this.#committed} rows: ${cause.message}. ${advice}`;
    return new WeirError("would_lose_data", message, { cause });
  }

  #batch(): Batch {
    this.#isOut = true;
    const settle = (count: number): void => {
      this.#reading?.delivered(this.#rows.slice(0, count));
      this.#rows = this.#rows.slice(count);
      this.#committed += count;
      this.#isOut = false;
      this.#settled.notify();
    };
    return {
      origin: this.#origin,
      messages: this.#rows.map((row, at) => messageOf(row, this.#committed + at)),
      revoked: this.#closing.signal,
      begin: () => ({
        async commit(outcomes) {
          settle(outcomes.length);
          return true;
        },
        abort: async () => settle(0),
      }),
    };
  }
}

function messageOf({ json }: ReadRow, offset: number): SourceMessage {
  const value = json === null ? null : Buffer.from(json);
  return { value, key: null, headers: NO_HEADERS, timestamp: null, position: { offset: String(offset) } };
}
