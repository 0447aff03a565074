import { randomUUID } from "node:crypto";
import { messageOf } from "../errors/weir-error.js";
import { defineKind } from "../store/kind.js";
import type { StoreOptions } from "../store/options.js";
import type { Store } from "../store/store.js";
import type { RouteEvents } from "../telemetry/events.js";
import type { Log } from "../telemetry/log.js";
import { sleep } from "../transport/backoff.js";
import { RouteTap } from "./route-tap.js";
import { type Portion, Unsaved } from "./unsaved.js";

const PRUNE_MS = 3_600_000;
const RECEIPT_MS = 7 * 86_400_000;

/** Each recorder's last save, so that one whose answer was lost is not counted again. */
const RECEIPTS = defineKind<{ readonly save: number; readonly at: number }>("receipt");

type Options = Pick<StoreOptions, "report_period" | "save_interval" | "retention">;

/** Saves the quality and violations of a process's routes, and applies the retention. No route waits for it. */
export class Recorder {
  readonly #store: Store;
  readonly #options: Options;
  readonly #log: Pick<Log, "write">;
  readonly #now: () => number;
  readonly #id = randomUUID();
  readonly #unsaved = new Unsaved();
  readonly #taps: RouteTap[] = [];
  readonly #stop = new AbortController();
  /** Sent again as it is, until the store has confirmed it. */
  #portion: Portion | undefined;
  #saves = 0;
  #saving: Promise<void> = Promise.resolve();
  #failure: string | undefined;
  #closed = false;

  constructor(store: Store, options: Options, log: Pick<Log, "write">, now = Date.now) {
    this.#store = store;
    this.#options = options;
    this.#log = log;
    this.#now = now;
  }

  /** The events to give the route. */
  tap(route: string, events: RouteEvents): RouteEvents {
    const tap = new RouteTap(route, this.#unsaved, this.#options.report_period, this.#now);
    this.#taps.push(tap);
    return tap.around(events);
  }

  start(): void {
    void this.#every(this.#options.save_interval, () => this.save());
    void this.#every(PRUNE_MS, () => this.prune());
  }

  /** Never rejects. What the store did not take is kept for the next time. */
  save(): Promise<void> {
    this.#saving = this.#saving
      .then(() => this.#saveAll())
      .then(
        () => this.#report(undefined),
        (error) => this.#report(messageOf(error)),
      );
    return this.#saving;
  }

  /** Never rejects. */
  async prune(): Promise<void> {
    const { quality, violations, log, records } = this.#store;
    const { retention } = this.#options;
    const now = this.#now();
    try {
      await quality.prune(now - retention.reports);
      await violations.prune(now - retention.violations);
      if (retention.log !== undefined) await log.prune(now - retention.log);
      await records.prune(RECEIPTS, { where: ({ at }) => at < now - RECEIPT_MS });
    } catch (error) {
      if (!this.#stop.signal.aborted)
        this.#log.write("warn", `old records were not removed: ${messageOf(error)}`);
    }
  }

  /** Gives the last save this long. */
  async close(withinMs: number): Promise<void> {
    this.#stop.abort();
    for (const tap of this.#taps) tap.endBreaches();
    const done = new AbortController();
    await Promise.race([this.save(), sleep(withinMs, done.signal)]);
    done.abort();
    this.#closed = true;
    if (this.#portion) this.#log.write("warn", "the last quality reports and violations were not saved");
  }

  async #every(interval: number, work: () => Promise<void>): Promise<void> {
    const { signal } = this.#stop;
    while (!signal.aborted) {
      await work();
      // Replicas that started together would otherwise write the same records at the same moments.
      await sleep(interval * (0.75 + Math.random() / 4), signal);
    }
  }

  async #saveAll(): Promise<void> {
    const { records, quality, violations } = this.#store;
    for (const tap of this.#taps) tap.drain();
    for (this.#portion ??= this.#unsaved.take(); this.#portion; this.#portion = this.#unsaved.take()) {
      const { periods, breaches, sightings } = this.#portion;
      const save = this.#saves + 1;
      await records.change(async (change) => {
        if ((await change.get(RECEIPTS, [this.#id]))?.save === save) return;
        change.put(RECEIPTS, [this.#id], { save, at: this.#now() });
        await quality.addTo(change, periods, breaches);
        await violations.addTo(change, sightings);
      });
      this.#saves = save;
    }
  }

  #report(failure: string | undefined): void {
    if (this.#closed) return;
    if (failure !== undefined && failure !== this.#failure)
      this.#log.write("warn", `quality reports and violations wait in memory: ${failure}`);
    if (failure === undefined && (this.#failure !== undefined || this.#unsaved.forgotten > 0)) {
      const { forgotten } = this.#unsaved;
      this.#log.write(forgotten > 0 ? "warn" : "info", "quality reports and violations are saved again", {
        forgotten,
      });
      this.#unsaved.forgotten = 0;
    }
    this.#failure = failure;
  }
}
