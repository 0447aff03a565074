import { WeirError } from "../../../errors/weir-error.js";
import type { Endpoint, TransportContext } from "../../transport.js";
import { Client } from "./client.js";
import type { SourceOptions } from "./options.js";
import { Page } from "./page.js";
import { cursorPager, linkPager } from "./paging/chained.js";
import { countedPager } from "./paging/counted.js";
import { pagingGuard } from "./paging/guard.js";
import { refusePageZero } from "./paging/page-zero.js";
import type { Pager, Turn, Warn } from "./paging/pager.js";
import { singlePager } from "./paging/single.js";
import { type Param, type Request, requestFor } from "./request.js";
import { type Retrying, withRetries } from "./retries.js";
import { StatusError } from "./statuses.js";

export interface Reading extends Pick<TransportContext, "folder" | "events"> {
  readonly signal: AbortSignal;
  /** What an incremental source adds to each request. */
  readonly since: Param | undefined;
  readonly isSample: boolean;
}

/** The pages of one run, in order. */
export class Pages {
  readonly client: Client;
  readonly #address: string;
  readonly #url: URL;
  readonly #options: SourceOptions;
  readonly #since: Param | undefined;
  readonly #retrying: Retrying;
  readonly #warn: Warn;
  readonly #pager: Pager;
  readonly #guard: ReturnType<typeof pagingGuard> | undefined;
  #turn: Turn | undefined;
  #number = 0;

  constructor({ scheme, target, address, options }: Endpoint<SourceOptions>, reading: Reading) {
    const { folder, events, signal, since, isSample } = reading;
    const { paging } = options;
    const warn = (message: string): void => events.warning(`${address}: ${message}`);
    this.#address = address;
    this.#url = new URL(`${scheme}:${target}`);
    this.#options = options;
    this.#since = since;
    this.#warn = warn;
    this.#retrying = { options, events, signal };
    this.client = new Client(this.#url, options, folder, signal);
    if (paging === undefined || paging.by === "none") this.#pager = singlePager(options, isSample, warn);
    else if (paging.by === "cursor") this.#pager = cursorPager(paging, warn);
    else if (paging.by === "link") this.#pager = linkPager(paging, this.#url, warn);
    else this.#pager = countedPager(paging);
    this.#guard = paging && pagingGuard(paging, warn);
    this.#turn = this.#pager.first;
  }

  get ended(): boolean {
    return this.#turn === undefined;
  }

  /** Undefined after the last. Throws a WeirError that names the page. */
  async next(): Promise<Page | undefined> {
    const turn = this.#turn;
    if (turn === undefined) return undefined;
    const { paging } = this.#options;
    const number = ++this.#number;
    const what = `cannot read ${paging ? `page ${number} of ` : ""}${this.#address}: `;
    this.#turn = undefined;
    try {
      const page = await withRetries(() => this.#fetch(turn), what, this.#retrying);
      if (number === 1 && paging?.by === "page" && paging.first === undefined) {
        const check = () => refusePageZero(page, () => this.#fetch({ value: 0 }), this.#warn);
        await withRetries(check, what, this.#retrying);
      }
      this.#guard?.(page, number);
      this.#turn = this.#pager.after(page, number);
      return page;
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      const failure =
        error instanceof StatusError && this.#pager.refused ? this.#pager.refused(error) : error;
      if (failure) throw new WeirError(failure.code, `${what}${failure.message}`);
      return undefined;
    }
  }

  async #fetch(turn: Turn): Promise<Page> {
    return new Page(await this.client.send(this.#requestFor(turn)), this.#options);
  }

  #requestFor({ value, url }: Turn): Request {
    const params = this.#since ? [this.#since] : [];
    const { by = "none", param = by, size, size_param, in: carrier } = this.#options.paging ?? {};
    if (value !== undefined) params.push({ name: param, value, in: carrier });
    const sizeName = size_param ?? (by === "page" || by === "link" ? "per_page" : "limit");
    if (size !== undefined) params.push({ name: sizeName, value: size, in: carrier });
    const request = requestFor(this.#url, this.#options, params);
    return url ? { ...request, url } : request;
  }
}
