import { addTo } from "../quality/series.js";
import type { PeriodCounts, StoredBreach } from "../store/quality-history.js";
import { causeId, type Sighting, summed } from "../store/violations.js";

/** Of each kind, while the store is down. It is some 10 MB of reports for a contract of 50 fields. */
const MOST = 2000;
/** Of each kind in one commit. */
const PORTION = 100;

export interface Portion {
  readonly periods: readonly PeriodCounts[];
  readonly sightings: readonly Sighting[];
  readonly breaches: readonly StoredBreach[];
}

/** What a recorder has counted and not yet saved. Past its limit it forgets the oldest. */
export class Unsaved {
  forgotten = 0;
  readonly #periods = new Map<string, PeriodCounts>();
  readonly #sightings = new Map<string, Sighting>();
  readonly #breaches = new Map<string, StoredBreach>();

  addPeriod(period: PeriodCounts): void {
    const key = JSON.stringify([period.route, period.contract, period.from]);
    const counts = new Map(this.#periods.get(key)?.counts);
    for (const [series, count] of period.counts) addTo(counts, series, count);
    this.#keep(this.#periods, key, { ...period, counts: [...counts] });
  }

  addSighting(seen: Sighting): void {
    const id = causeId(seen);
    const known = this.#sightings.get(id);
    this.#keep(this.#sightings, id, known ? summed(known, seen) : seen);
  }

  addBreach(breach: StoredBreach): void {
    this.#keep(this.#breaches, breach.id, breach);
  }

  /** Undefined when nothing is left. */
  take(): Portion | undefined {
    if (this.#periods.size + this.#sightings.size + this.#breaches.size === 0) return undefined;
    return {
      periods: oldestOf(this.#periods),
      sightings: oldestOf(this.#sightings),
      breaches: oldestOf(this.#breaches),
    };
  }

  #keep<T>(kept: Map<string, T>, key: string, value: T): void {
    if (kept.set(key, value).size > MOST) this.forgotten += oldestOf(kept, 1).length;
  }
}

/** Removes them. */
function oldestOf<T>(kept: Map<string, T>, most = PORTION): T[] {
  const taken: T[] = [];
  for (const [key, value] of kept) {
    kept.delete(key);
    if (taken.push(value) === most) break;
  }
  return taken;
}
