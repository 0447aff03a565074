import type { Counts } from "./series.js";
import { type Breach, breachesIn, type Threshold } from "./thresholds.js";
import { Window } from "./window.js";

export interface Trip {
  readonly at: number;
  readonly breaches: readonly Breach[];
}

/**
 * Decides when a breach pauses the route. It has a window of its own, which each resume empties:
 * the messages that caused one pause must not cause the next.
 */
export class Breaker {
  #window = new Window(1);
  #thresholds: readonly Threshold[] = [];
  #trip: Trip | undefined;
  /** The backlog is what was produced until `askedAt`. */
  #drain: { readonly askedAt: number; troubleAt: number } | undefined;

  get trip(): Trip | undefined {
    return this.#trip;
  }

  get draining(): boolean {
    return this.#drain !== undefined;
  }

  /** With no thresholds, it never trips. */
  arm(thresholds: readonly Threshold[], window: number): void {
    this.#thresholds = thresholds.filter(({ test }) => test?.pauses);
    if (window !== this.#window.length) this.#window = new Window(window);
    if (this.#thresholds.length > 0) return;
    this.#drain = undefined;
    this.reset();
  }

  /** Gives the trip, if this batch caused one. `producedAt` is the timestamp of its first message. */
  add(counts: Counts, producedAt: number | null, now: number): Trip | undefined {
    if (this.#thresholds.length === 0 || this.#trip) return undefined;
    if (this.#drain && (producedAt === null || producedAt <= this.#drain.askedAt)) return undefined;
    this.#window.add(counts, now);
    const breaches = breachesIn(this.#window.countsAt(now), this.#thresholds);
    if (breaches.length > 0) this.#trip = { at: now, breaches };
    return this.#trip;
  }

  reset(): void {
    this.#trip = undefined;
    this.#window = new Window(this.#window.length);
  }

  drain(now: number): void {
    this.reset();
    if (this.#thresholds.length > 0) this.#drain = { askedAt: now, troubleAt: now };
  }

  /** A drain is over once a whole window has passed without trouble. `counts` holds the backlog too. */
  watchDrain(counts: Counts, stalled: boolean, now: number): void {
    if (this.#drain === undefined) return;
    if (stalled || breachesIn(counts, this.#thresholds).length > 0) this.#drain.troubleAt = now;
    else if (now - this.#drain.troubleAt >= this.#window.length) this.#drain = undefined;
  }
}
