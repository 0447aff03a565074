import type { Wiring } from "../route/wiring.js";
import type { Store } from "../store/store.js";
import type { Watermark } from "../transport/transport.js";
import { WatermarkFile } from "./watermark-file.js";
import { FORMAT, ownerOf, type WatermarkOwner, type WatermarkPlace } from "./watermark-record.js";
import { watermarkInStore } from "./watermark-store.js";

export interface WatermarkOptions {
  /** The configuration's, if it has one. */
  readonly store?: Store | undefined;
  /** For a dry run: the mark is read, and nothing is written. */
  readonly readOnly?: boolean | undefined;
  /** The source reads from its start, whatever is kept, even if that is damaged. */
  readonly fullRefresh?: boolean | undefined;
  /** Told once why a run does not start where one might think. */
  readonly info?: ((message: string) => void) | undefined;
  readonly now?: (() => number) | undefined;
}

export interface WatermarkState {
  /** A file's path, or `the store ADDRESS`. */
  readonly keptIn: string;
  /** Both are undefined while there is no mark. */
  readonly mark: string | undefined;
  readonly updatedAt: string | undefined;
}

/** Undefined unless the route's source is incremental. Make one for each run. It does no I/O until it is used. */
export function watermarkOf(wiring: Wiring, options: WatermarkOptions = {}): RouteWatermark | undefined {
  return wiring.context.extent === "incremental" ? new RouteWatermark(wiring, options) : undefined;
}

export class RouteWatermark implements Watermark {
  readonly #options: WatermarkOptions;
  readonly #owner: WatermarkOwner;
  readonly #file: WatermarkPlace;
  readonly #place: WatermarkPlace;
  #prepared: Promise<void> | undefined;
  #saved: Promise<unknown> = Promise.resolve();

  constructor(wiring: Wiring, options: WatermarkOptions) {
    const { store } = options;
    this.#options = options;
    this.#owner = ownerOf(wiring);
    this.#file = new WatermarkFile(wiring.context.folder, this.#owner);
    // A store in memory ends with the process, so every run would start again.
    const lasts = store !== undefined && !store.address.startsWith("memory:");
    this.#place = lasts ? watermarkInStore(store, this.#owner) : this.#file;
  }

  /** Also finds out, before the source has read anything, whether a mark could be kept. */
  async read(): Promise<string | undefined> {
    this.#prepared ??= this.#prepare().catch((error) => {
      this.#prepared = undefined;
      throw error;
    });
    await this.#prepared;
    const { readOnly, fullRefresh } = this.#options;
    return readOnly && fullRefresh ? undefined : (await this.show()).mark;
  }

  async advance(mark: string): Promise<void> {
    if (!this.#options.readOnly) await this.#save(mark);
  }

  /** What is kept now. It writes nothing. */
  async show(): Promise<WatermarkState> {
    for (const place of new Set([this.#place, this.#file])) {
      const record = await place.load();
      if (record?.mark === null) break;
      if (record) return { keptIn: place.name, mark: record.mark, updatedAt: record.updated_at };
    }
    return { keptIn: this.#place.name, mark: undefined, updatedAt: undefined };
  }

  async #prepare(): Promise<void> {
    const { readOnly, fullRefresh, info } = this.#options;
    // Forgotten at once: after a refresh that is killed, the old mark would skip what it had not reached.
    if (fullRefresh) return readOnly ? undefined : this.#save(null);
    const { keptIn, mark } = await this.show();
    if (!readOnly) await this.#place.checkWritable();
    if (mark !== undefined && keptIn !== this.#place.name) {
      if (!readOnly) await this.#save(mark);
      info?.(`${this.#place.name} had no watermark, so the run goes on from the one in ${keptIn}`);
    } else if (mark === undefined && ((await this.#place.hasOthers()) || (await this.#file.hasOthers()))) {
      info?.("the source or its parameters differ from those of earlier runs, so it is read from its start");
    }
  }

  /** One after the other, so that the last one given is the one that stays. */
  #save(mark: string | null): Promise<void> {
    const updated_at = new Date((this.#options.now ?? Date.now)()).toISOString();
    const saving = this.#saved.then(() =>
      this.#place.save({ weir: FORMAT, ...this.#owner, mark, updated_at }),
    );
    this.#saved = saving.catch(() => {});
    return saving;
  }
}
