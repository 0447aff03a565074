import type { Outcome } from "../value/outcome.js";
import { ContractWatch, type Terms } from "./contract-watch.js";
import type { QualityEvents } from "./events.js";
import type { Readings } from "./readings.js";
import type { Tally } from "./tally.js";

interface Timed {
  readonly timestamp: number | null;
}

/** The quality of each contract that a route judges by, before its transforms or after them. */
export class RouteQuality {
  readonly #watches = new Map<string, ContractWatch>();
  readonly #events: QualityEvents;
  readonly #now: () => number;
  readonly #side: "input" | "output";
  #warnedOfTimestamps = false;

  constructor(events: QualityEvents, now: () => number, side: "input" | "output" = "input") {
    this.#side = side;
    this.#events = events;
    this.#now = now;
  }

  get watches(): ContractWatch[] {
    return [...this.#watches.values()];
  }

  /** Why the route should be paused, if it should. */
  get pauseCause(): string | undefined {
    for (const watch of this.#watches.values()) if (watch.breaker.trip) return watch.pauseCause;
    return undefined;
  }

  /** Takes one for each contract. */
  setTerms(all: readonly Terms[]): void {
    const now = this.#now();
    for (const [name, watch] of this.#watches) {
      if (all.some(({ leading }) => leading.name === name)) continue;
      watch.close(now);
      this.#watches.delete(name);
    }
    for (const terms of all) {
      const watch = this.#watches.get(terms.leading.name);
      if (watch) watch.reload(terms, now);
      else this.#watches.set(terms.leading.name, new ContractWatch(terms, this.#events, now));
    }
  }

  /** The batch's first messages were acknowledged, with these outcomes. */
  settled(messages: readonly Timed[], outcomes: readonly Outcome[], readings: Readings): void {
    const now = this.#now();
    const tallies = new Map<string, Tally | undefined>();
    let name: string | null = null;
    let tally: Tally | undefined;
    for (let row = 0; row < outcomes.length; row++) {
      const whole = outcomes[row] as Outcome;
      // What became of a message later, such as a filter, says nothing of this contract.
      const outcome = this.#side === "input" ? (whole.input ?? whole) : whole.output;
      if (outcome === undefined) continue;
      if (outcome.contract.name !== name) {
        name = outcome.contract.name;
        if (name !== null && !tallies.has(name))
          tallies.set(name, this.#watches.get(name)?.tally(readings, now));
        tally = name === null ? undefined : tallies.get(name);
      }
      tally?.add(row, outcome, (messages[row] as Timed).timestamp);
    }

    const producedAt = messages[0]?.timestamp ?? null;
    for (const [name, tally] of tallies) {
      const watch = this.#watches.get(name);
      if (watch && tally) watch.settle(tally, producedAt, now);
      if (watch && producedAt === null) this.#warnOfTimestamps(watch);
    }
  }

  tick(running: boolean): void {
    const now = this.#now();
    for (const watch of this.#watches.values()) watch.tick(running, now);
  }

  /** With `drain`, the messages that are waiting now cause no pause. */
  resume(drain: boolean): void {
    for (const { breaker } of this.#watches.values()) {
      if (drain) breaker.drain(this.#now());
      else if (breaker.trip) breaker.reset();
    }
  }

  #warnOfTimestamps({ plan: { settings } }: ContractWatch): void {
    if (this.#warnedOfTimestamps || !(settings.freshness || settings.latency)) return;
    this.#warnedOfTimestamps = true;
    this.#events.info("messages without a timestamp count toward neither freshness nor latency");
  }
}
