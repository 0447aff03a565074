import { randomUUID } from "node:crypto";
import type { Outcome } from "../../../value/outcome.js";
import type { Batch, Origin, Source, SourceMessage } from "../../ports.js";
import { readTls } from "../../tls.js";
import type { Endpoint, TransportContext } from "../../transport.js";
import { Wakeup } from "../../wakeup.js";
import { Progress } from "./incremental/progress.js";
import type { JsonPart } from "./json-part.js";
import type { SourceOptions } from "./options.js";
import { Pages } from "./pages.js";

const BATCH_MESSAGES = 2000;
const NO_HEADERS = Object.freeze([]);

/** Reads an API's pages to their end. It holds the page in delivery, and fetches the next meanwhile. */
export class HttpSource implements Source {
  readonly forgets: boolean;
  readonly #endpoint: Endpoint<SourceOptions>;
  readonly #context: TransportContext;
  readonly #sample: { readonly most: number | undefined } | undefined;
  readonly #origin: Origin;
  readonly #closing = new AbortController();
  readonly #changed = new Wakeup();
  #pages: Pages | undefined;
  #progress: Progress | undefined;
  /** The records of each page that is not yet committed; of the first, those from `#at` on. */
  readonly #held: (readonly JsonPart[])[] = [];
  #at = 0;
  #committed = 0;
  #wanted: number;
  #fetching = false;
  #out = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(
    endpoint: Endpoint<SourceOptions>,
    context: TransportContext,
    sample?: { readonly most: number | undefined },
  ) {
    this.#endpoint = endpoint;
    this.#context = context;
    this.#sample = sample;
    this.#wanted = sample?.most ?? Number.POSITIVE_INFINITY;
    this.forgets = !(endpoint.options.incremental && context.watermark);
    // The same request may give other records later, so a dead letter cannot point back here.
    this.#origin = { address: endpoint.address, transient: true, incarnation: randomUUID() };
  }

  /** Sends no request: a route would retry that for ever, and `attempts` is to bound it. */
  async open(): Promise<void> {
    const { options } = this.#endpoint;
    const { folder, events } = this.#context;
    const { signal } = this.#closing;
    if (options.tls) readTls(options.tls, folder);
    this.#progress = await Progress.of(this.#endpoint, this.#context, signal);
    const since = this.#progress?.since;
    this.#pages = new Pages(this.#endpoint, {
      folder,
      events,
      signal,
      since,
      isSample: this.#sample !== undefined,
    });
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (!signal.aborted && !this.#closing.signal.aborted) {
      this.#fetchAhead();
      if (!this.#out) {
        if (this.#held[0]) return this.#batch(this.#held[0]);
        if (this.#failure) throw this.#failure.error;
        if (!this.#fetching) {
          await this.#progress?.finish();
          break;
        }
      }
      await this.#changed.wait(signal);
    }
    return undefined;
  }

  async close(): Promise<void> {
    this.#closing.abort();
    this.#pages?.client.close();
    this.#changed.notify();
  }

  #fetchAhead(): void {
    const pages = this.#pages;
    if (
      !pages ||
      pages.ended ||
      this.#fetching ||
      this.#failure ||
      this.#held.length > 1 ||
      this.#wanted <= 0
    )
      return;
    this.#fetching = true;
    pages
      .next()
      .then((page) => {
        if (page) this.#progress?.began(page.answer.askedAt);
        const records = page?.records.slice(0, this.#wanted) ?? [];
        this.#wanted -= records.length;
        if (records.length > 0 && !this.#failure) this.#held.push(records);
      })
      .catch((error: unknown) => {
        this.#failure ??= { error };
      })
      .finally(() => {
        this.#fetching = false;
        this.#changed.notify();
      });
  }

  #batch(page: readonly JsonPart[]): Batch {
    const messages = page.slice(this.#at, this.#at + BATCH_MESSAGES).map(
      ({ bytes }, index): SourceMessage => ({
        value: bytes,
        key: null,
        headers: NO_HEADERS,
        timestamp: null,
        position: { offset: String(this.#committed + index) },
      }),
    );
    this.#out = true;
    const commit = async (outcomes: readonly Outcome[]): Promise<boolean> => {
      this.#committed += outcomes.length;
      this.#at += outcomes.length;
      if (this.#at >= page.length) {
        this.#held.shift();
        this.#at = 0;
      }
      await this.#progress?.delivered(messages, outcomes).catch((error: unknown) => {
        this.#failure ??= { error };
        this.#held.length = 0;
      });
      this.#out = false;
      this.#changed.notify();
      return true;
    };
    const begin = () => ({ commit, abort: async () => void (await commit([])) });
    return { origin: this.#origin, messages, revoked: this.#closing.signal, begin };
  }
}
