import { WeirError } from "../../errors/weir-error.js";
import type { TransportContext } from "../transport.js";
import { Wakeup } from "../wakeup.js";
import type { ConnectionOptions } from "./connection-options.js";
import { dial } from "./dial.js";
import { Link } from "./link.js";

export interface Connected<Prepared> {
  readonly link: Link;
  readonly prepared: Prepared;
}

/** Keeps one live connection, on which `prepare` has checked or declared what the route needs. */
export class Connector<Prepared> {
  readonly #options: ConnectionOptions;
  readonly #context: TransportContext;
  readonly #prepare: (link: Link) => Promise<Prepared>;
  readonly #attempted = new Wakeup();
  #socket: AbortController | undefined;
  #connecting: Promise<Connected<Prepared>> | undefined;
  #current: Connected<Prepared> | undefined;

  constructor(
    options: ConnectionOptions,
    context: TransportContext,
    prepare: (link: Link) => Promise<Prepared>,
  ) {
    this.#options = options;
    this.#context = context;
    this.#prepare = prepare;
  }

  /** Makes one attempt if the connection is lost. Callers at the same time share it, and may each give up. */
  async connected(signal?: AbortSignal): Promise<Connected<Prepared>> {
    if (this.#current && !this.#current.link.failure) return this.#current;
    this.#connecting ??= this.#connect().finally(() => {
      this.#connecting = undefined;
      this.#attempted.notify();
    });
    const attempt = this.#connecting;
    attempt.catch(() => {});
    await this.#attempted.wait(signal);
    if (!signal?.aborted) return attempt;
    throw new WeirError(
      "unavailable",
      `connecting to RabbitMQ at ${this.#options.url.address} was called off`,
    );
  }

  async close(): Promise<void> {
    await this.#current?.link.close();
    this.#socket?.abort();
    await this.#connecting?.catch(() => {});
  }

  async #connect(): Promise<Connected<Prepared>> {
    const socket = new AbortController();
    this.#socket = socket;
    const model = await dial(this.#options, this.#context, socket.signal);
    const link = new Link(model, socket, this.#options, this.#context.events);
    try {
      this.#current = { link, prepared: await this.#prepare(link) };
      return this.#current;
    } catch (error) {
      await link.close();
      throw error;
    }
  }
}
