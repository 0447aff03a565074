import type { Catalog } from "../catalog/catalog.js";
import { type Feed, openFeed } from "../catalog/feed.js";
import { messageOf } from "../errors/weir-error.js";
import type { Telemetry } from "../telemetry/telemetry.js";
import type { Config } from "./config.js";
import { followedNames } from "./judges.js";

/** Asks a store or a Weir server whether the contracts have changed, over one connection. */
export class FeedWatch {
  readonly #telemetry: Telemetry;
  #open: { readonly key: string; readonly feed: Feed } | undefined;
  /** A revision that was refused is not tried at every poll. */
  #seen: string | undefined;
  #outage: string | undefined;

  constructor(telemetry: Telemetry) {
    this.#telemetry = telemetry;
  }

  /** The catalog is in force, and so is the one to start from next time. Never rejects. */
  async accept({ follow: { cache } }: Config, { followed }: Catalog): Promise<void> {
    if (!followed) return;
    this.#seen = followed.snapshot.revision;
    this.#outage = undefined;
    if (followed.outage !== undefined) return this.#fail(followed.outage);
    if (followed.heldBack !== undefined) this.#telemetry.reloadFailed(followed.heldBack);
    if (cache === undefined) return;
    const { writeCache } = await import("../catalog/follow-cache.js");
    await writeCache(cache, followed.from, followed.snapshot).catch((error) =>
      this.#telemetry.log.write("warn", messageOf(error)),
    );
  }

  /** Whether to reload. After an outage it always is, which clears the metric. Never rejects. */
  async poll(config: Config, stopped: AbortSignal, lastFailed: boolean): Promise<boolean> {
    try {
      const key = JSON.stringify([config.contracts, config.follow.token]);
      if (this.#open?.key !== key) {
        await this.close();
        this.#open = { key, feed: await openFeed(config.contracts, config.follow.token) };
      }
      const snapshot = await this.#open.feed.snapshot(followedNames(config), this.#seen);
      const wasDown = lastFailed || this.#outage !== undefined;
      this.#seen = snapshot?.revision ?? this.#seen;
      this.#outage = undefined;
      return wasDown || snapshot !== undefined;
    } catch (error) {
      if (!stopped.aborted) this.#fail(messageOf(error));
      return false;
    }
  }

  async close(): Promise<void> {
    const feed = this.#open?.feed;
    this.#open = undefined;
    await feed?.close();
  }

  #fail(cause: string): void {
    if (cause !== this.#outage) this.#telemetry.reloadFailed(cause);
    this.#outage = cause;
  }
}
