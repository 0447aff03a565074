import { hostname } from "node:os";
import { Channel, type NoticeEvents } from "../notify/channel.js";
import { noticeOf } from "../notify/notice.js";
import type { BreachChange } from "../quality/events.js";
import type { Config } from "./config.js";

/** How long a stop waits for notices that have not left. */
const LAST_NOTICES_MS = 3000;

/** Tells a configuration's channels of breaches. */
export class Notices {
  readonly #namespace: string;
  readonly #channels: readonly Channel[];

  constructor({ notify, namespace }: Pick<Config, "notify" | "namespace">, events: NoticeEvents) {
    this.#namespace = namespace;
    this.#channels = notify.map((options) => new Channel(options, events));
  }

  tell(route: string, change: BreachChange): void {
    const notice = noticeOf(route, change, { namespace: this.#namespace, host: hostname() });
    for (const channel of this.#channels) channel.offer(notice);
  }

  async close(): Promise<void> {
    await Promise.all(this.#channels.map((channel) => channel.close(LAST_NOTICES_MS)));
  }
}
