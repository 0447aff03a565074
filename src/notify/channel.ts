import { Backoff, sleep } from "../transport/backoff.js";
import type { ContractNotice } from "./contract-notice.js";
import type { Notice } from "./notice.js";
import type { ChannelOptions, ContractChannelOptions } from "./options.js";
import { send } from "./send.js";

export const NOTICE_RESULTS = ["sent", "failed", "dropped"] as const;
export type NoticeResult = (typeof NOTICE_RESULTS)[number];

export interface NoticeEvents {
  channelOpened(channel: string): void;
  noticed(channel: string, result: NoticeResult, cause?: string): void;
}

export interface Patience {
  readonly mostWaiting: number;
  readonly timeoutMs: number;
  /** How long one notice is tried for. */
  readonly retryMs: number;
}

export const PATIENCE: Patience = { mostWaiting: 100, timeoutMs: 10_000, retryMs: 600_000 };

const fits = (wanted: readonly string[] | undefined, value = "") => wanted?.includes(value) ?? true;

/** One receiver's notices, sent one at a time, so that an end never overtakes its start. */
export class Channel {
  readonly #options: ChannelOptions & Partial<Pick<ContractChannelOptions, "contracts" | "consumers">>;
  readonly #name: string;
  readonly #events: NoticeEvents;
  readonly #patience: Patience;
  readonly #waiting: (Notice | ContractNotice)[] = [];
  /** The breaches whose start it was given. It gets their end, even if a reload has changed their owner. */
  readonly #open = new Set<string>();
  readonly #closed = new AbortController();
  #sending: Promise<void> | undefined;

  constructor(options: ChannelOptions | ContractChannelOptions, events: NoticeEvents, patience = PATIENCE) {
    this.#options = options;
    this.#name = options.name ?? options.type;
    this.#events = events;
    this.#patience = patience;
    events.channelOpened(this.#name);
  }

  /** Returns at once, and never throws. */
  offer(notice: Notice | ContractNotice): void {
    if (!("consumers" in notice ? this.#wantsChange(notice) : this.#follows(notice))) return;
    if (this.#waiting.push(notice) > this.#patience.mostWaiting) {
      this.#waiting.shift();
      this.#events.noticed(this.#name, "dropped", "too many were waiting");
    }
    this.#sending ??= this.#sendAll();
  }

  /** Gives what is waiting this long to leave. */
  async close(withinMs: number): Promise<void> {
    const timer = setTimeout(() => this.#closed.abort(), withinMs);
    await this.#sending;
    clearTimeout(timer);
  }

  #wantsChange({ contract, owner, consumers: listed }: ContractNotice): boolean {
    const { contracts, teams, consumers } = this.#options;
    const reads = listed.some(({ name, team }) => fits(consumers, name) || fits(consumers, team));
    return fits(contracts, contract.name) && fits(teams, owner?.team) && (reads || !consumers);
  }

  #follows(notice: Notice): boolean {
    if (notice.event === "breach_ended") return this.#open.delete(notice.id);
    if (this.#wants(notice)) this.#open.add(notice.id);
    return this.#wants(notice);
  }

  #wants({ route, owner, severity, mode }: Notice): boolean {
    const { type, routes, teams, severities } = this.#options;
    if (type === "pagerduty" && mode === "observe") return false;
    return fits(routes, route) && fits(teams, owner?.team) && fits(severities, severity);
  }

  async #sendAll(): Promise<void> {
    for (let notice = this.#waiting.shift(); notice; notice = this.#waiting.shift())
      await this.#deliver(notice);
    this.#sending = undefined;
  }

  async #deliver(notice: Notice | ContractNotice): Promise<void> {
    const { signal } = this.#closed;
    const { timeoutMs, retryMs } = this.#patience;
    const deadline = performance.now() + retryMs;
    for (const backoff = new Backoff(); !signal.aborted; ) {
      const failure = await send(this.#options, notice, timeoutMs, signal);
      if (failure === undefined) return this.#events.noticed(this.#name, "sent");
      const { cause, retryAfterMs } = failure;
      if (retryAfterMs === undefined || performance.now() + retryAfterMs > deadline) {
        return this.#events.noticed(this.#name, "failed", cause);
      }
      await Promise.all([sleep(retryAfterMs, signal), backoff.wait(signal)]);
    }
    this.#events.noticed(this.#name, "dropped", "Weir stopped first");
  }
}
