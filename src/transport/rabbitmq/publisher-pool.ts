import { Wakeup } from "../wakeup.js";
import type { Link } from "./link.js";
import { type Publication, type Published, Publisher } from "./publisher.js";

/** Well under the 128 channels a connection that operators are advised to allow. */
const MOST_CHANNELS = 16;

/** Lends a connection's confirm channels to deliveries that overlap. */
export class PublisherPool {
  readonly #link: Link;
  readonly #idle: Publisher[] = [];
  readonly #freed = new Wakeup();
  #lent = 0;

  constructor(link: Link) {
    this.#link = link;
  }

  async publish(exchange: string, window: readonly Publication[], signal: AbortSignal): Promise<Published> {
    while (this.#lent >= MOST_CHANNELS && !signal.aborted) await this.#freed.wait(signal);
    if (signal.aborted) throw this.#link.outage("the write was called off");
    this.#lent++;
    try {
      let publisher = this.#idle.pop();
      if (!publisher?.usable) publisher = new Publisher(this.#link, await this.#link.confirmChannel(signal));
      const published = await publisher.publish(exchange, window, signal);
      if (publisher.usable) this.#idle.push(publisher);
      return published;
    } finally {
      this.#lent--;
      this.#freed.notify();
    }
  }
}
