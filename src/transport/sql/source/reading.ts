import { WeirError } from "../../../errors/weir-error.js";
import { quote } from "../../../value/text.js";
import type { TransportContext } from "../../transport.js";
import type { Cursor, Database, ReadRow, Selection } from "../database.js";
import { Progress } from "./progress.js";

/** A mark costs a write to the disk, and one that lags only repeats rows after a crash. */
const KEEP_EVERY_MS = 1000;

/** A selection's rows, across lost connections and from one run to the next. */
export class Reading {
  readonly #database: Database;
  readonly #selection: Selection;
  readonly #address: string;
  readonly #context: Pick<TransportContext, "watermark" | "events">;
  #progress: Progress | undefined;
  #open: { readonly cursor: Cursor; readonly sieve: ReturnType<Progress["sieve"]> } | undefined;
  #hasDelivered = false;
  #hasWarned = false;
  #kept: string | undefined;
  #keptAt = performance.now();

  constructor(
    database: Database,
    selection: Selection,
    address: string,
    context: Pick<TransportContext, "watermark" | "events">,
  ) {
    this.#database = database;
    this.#selection = selection;
    this.#address = address;
    this.#context = context;
  }

  async open(): Promise<void> {
    if (this.#selection.range) {
      this.#kept = await this.#context.watermark?.read();
      this.#progress = new Progress(this.#kept, this.#address);
    }
    await this.#start();
  }

  /** Whether `take` may be called again after it failed. Without an order there is no telling which rows are left. */
  get canResume(): boolean {
    return this.#progress !== undefined || !this.#hasDelivered;
  }

  /** Call it when all that it gave before is delivered. None after the last row, and the watermark is then kept. */
  async take(): Promise<readonly ReadRow[]> {
    if (performance.now() - this.#keptAt > KEEP_EVERY_MS) await this.#keep();
    for (;;) {
      const { cursor, sieve } = this.#open ?? (await this.#start());
      const read = await cursor.take().catch(async (error: unknown) => {
        await this.#stop();
        throw error;
      });
      const rows = sieve(read);
      if (rows === undefined) {
        this.#progress?.forgetTies();
        await this.#stop();
      } else if (rows.length > 0) return this.#watched(rows);
      else if (read.length === 0) return this.#keep().then(() => rows);
    }
  }

  delivered(rows: readonly ReadRow[]): void {
    this.#hasDelivered ||= rows.length > 0;
    this.#progress?.delivered(rows);
  }

  async close(): Promise<void> {
    await this.#stop();
    await this.#keep().catch((error: unknown) => {
      if (!(error instanceof WeirError)) throw error;
      this.#context.events.warning(
        `the next run will repeat some rows of ${this.#address}: ${error.message}`,
      );
    });
  }

  async #start() {
    const { range } = this.#selection;
    // Rows before the mark come again, and those at the mark with them.
    if (range?.lookback !== undefined) this.#progress?.forgetTies();
    const cursor = await this.#database.read({
      ...this.#selection,
      range: range && { ...range, mark: this.#progress?.at },
    });
    this.#open = { cursor, sieve: this.#progress?.sieve() ?? ((rows) => rows) };
    return this.#open;
  }

  async #stop(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.cursor.close();
  }

  async #keep(): Promise<void> {
    const mark = this.#progress?.mark;
    if (!this.#hasDelivered || mark === undefined || mark === this.#kept) return;
    await this.#context.watermark?.advance(mark);
    this.#kept = mark;
    this.#keptAt = performance.now();
  }

  #watched(rows: readonly ReadRow[]): readonly ReadRow[] {
    const { range } = this.#selection;
    if (range && !this.#hasWarned && rows.some(({ mark }) => mark === undefined)) {
      this.#hasWarned = true;
      this.#context.events.warning(
        `${this.#address} has rows whose ${quote(range.field)} is NULL, in the future or of another type. They do not move the watermark, and every run reads them`,
      );
    }
    return rows;
  }
}
