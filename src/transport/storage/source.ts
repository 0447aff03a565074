import { WeirError } from "../../errors/weir-error.js";
import { order } from "../../value/decimal.js";
import { Batches, type Run } from "../file/batches.js";
import { type ReadingContext, runsIn } from "../file/input-runs.js";
import type { ReadingOptions } from "../file/options.js";
import type { Batch, Source } from "../ports.js";
import type { Endpoint, Span, TransportContext } from "../transport.js";
import { Delivered, MOST_INPUTS } from "./delivered.js";
import { type Outages, persist } from "./persist.js";
import { isPattern } from "./selection.js";
import type { Entry, Storage } from "./storage.js";

type Place = Pick<Endpoint<ReadingOptions>, "target" | "address" | "options">;
type Context = ReadingContext & Pick<TransportContext, "watermark"> & { readonly events?: Outages };

export interface Choice extends Span {
  /** In place of what the target names. It may find none. */
  readonly find?: () => Promise<Entry[]>;
}

export function noMatch(
  { noun }: Storage,
  { target, address }: Pick<Place, "target" | "address">,
): WeirError {
  const message = isPattern(target)
    ? `no ${noun} matches ${address}`
    : `there is no ${noun} ${address}. To read all that is under a name, end it with a slash`;
  return new WeirError("not_found", message);
}

/** Reads the files or objects that are there when it opens, one after another, each as an origin of its own. */
export class StoredSource implements Source {
  readonly forgets = true;
  readonly #storage: Storage;
  readonly #place: Place;
  readonly #context: Context;
  readonly #choice: Choice;
  readonly #closing = new AbortController();
  readonly #runs = this.#readAll();
  readonly #batches = new Batches(this.#runs, this.#closing.signal);
  #entries: Entry[] = [];
  #delivered: Delivered | undefined;
  #doneBytes = 0;

  constructor(storage: Storage, place: Place, context: Context, choice: Choice = {}) {
    this.#storage = storage;
    this.#place = place;
    this.#context = context;
    this.#choice = choice;
  }

  /** How much has been read, from 0 to 1, in whole inputs. */
  get share(): number {
    return this.#doneBytes / (this.#entries.reduce((sum, { size }) => sum + size, 0) || 1);
  }

  async open(): Promise<void> {
    const { target, address, options } = this.#place;
    const { find, since = Number.NEGATIVE_INFINITY, last } = this.#choice;
    const { watermark, events } = this.#context;
    const { noun } = this.#storage;
    const found = await (find?.() ?? this.#storage.find(target));
    if (found.length === 0 && !options.incremental && !find) throw noMatch(this.#storage, this.#place);
    if (options.incremental && watermark) {
      if (found.length > MOST_INPUTS) {
        const message = `${address} matches ${found.length} ${noun}s, and an incremental source keeps track of ${MOST_INPUTS}`;
        throw new WeirError("invalid_config", `${message}. Move delivered ones away, or narrow the address`);
      }
      this.#delivered = await Delivered.read(watermark, address, found);
    }
    this.#entries = found
      .filter((entry) => entry.modified >= since && !this.#delivered?.hasVersion(entry))
      .sort((a, b) =>
        last === undefined ? order(a.name, b.name) : b.modified - a.modified || order(b.name, a.name),
      );
    if (this.#delivered && this.#entries.length === 0)
      events?.info(`${address}: nothing new among ${found.length} ${noun}${found.length === 1 ? "" : "s"}`);
  }

  next(signal: AbortSignal): Promise<Batch | undefined> {
    return this.#batches.next(signal);
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#storage.close();
    await this.#runs.return(undefined);
  }

  async *#readAll(): AsyncGenerator<Run> {
    let left = this.#choice.last ?? Number.POSITIVE_INFINITY;
    try {
      for (const entry of this.#entries) {
        for await (const { origin, messages } of this.#read(entry)) {
          yield { origin, messages: messages.length > left ? messages.slice(0, left) : messages };
          left -= messages.length;
          if (left <= 0) return;
        }
        this.#doneBytes += entry.size;
      }
      await this.#keep((delivered) => delivered.save());
    } finally {
      // After a failure or a stop. If this fails too, the next run only repeats some inputs.
      await this.#delivered?.save().catch(() => {});
    }
  }

  /** It is resumed after a run only when that is committed, so at its end the input is delivered. */
  async *#read(entry: Entry): AsyncGenerator<Run> {
    const { name } = entry;
    const opened = await this.#storage.open(entry);
    try {
      const digest = this.#delivered ? await opened.digest() : "";
      const origin = { address: this.#storage.addressOf(name), incarnation: opened.incarnation };
      if (!this.#delivered?.hasContent(name, digest))
        yield* runsIn(opened.input, origin, this.#place.options, this.#context);
      await this.#keep((delivered) => delivered.add(name, opened.version, digest));
    } finally {
      await opened.close();
    }
  }

  async #keep(step: (delivered: Delivered) => Promise<void>): Promise<void> {
    const delivered = this.#delivered;
    if (delivered) await persist(() => step(delivered), this.#context.events, this.#closing.signal);
  }
}
