import { type Breach, idOf, SILENCE, type Threshold } from "./thresholds.js";

/**
 * The breaches that have started and not ended. One ends only after a whole window without being seen,
 * so a value that hovers at its limit is one breach.
 */
export class Breaches {
  readonly #open = new Map<string, { breach: Breach; seenAt: number }>();

  get open(): Breach[] {
    return [...this.#open.values()].map(({ breach }) => breach);
  }

  /** Notes what is past its limit now, and gives what was not yet open. */
  see(breaches: readonly Breach[], now: number): Breach[] {
    return breaches.filter((breach) => {
      const isNew = !this.#open.has(idOf(breach));
      this.#open.set(idOf(breach), { breach, seenAt: now });
      return isNew;
    });
  }

  /** A window that empties because the route stands still is no sign of recovery. */
  hold(now: number): void {
    for (const entry of this.#open.values()) entry.seenAt = now;
  }

  /** Ends, and gives, those last seen at `time` or before. Only a message ends a silence. */
  endUnseenSince(time: number): Breach[] {
    return this.#end((breach, seenAt) => seenAt <= time && breach.threshold !== SILENCE);
  }

  endSilence(): Breach[] {
    return this.#end(({ threshold }) => threshold === SILENCE);
  }

  endAllBut(thresholds: readonly Threshold[]): Breach[] {
    const kept = new Set(thresholds.map(idOf));
    return this.#end((breach) => !kept.has(idOf(breach)));
  }

  #end(isOver: (breach: Breach, seenAt: number) => boolean): Breach[] {
    const ended: Breach[] = [];
    for (const [id, { breach, seenAt }] of this.#open) {
      if (!isOver(breach, seenAt)) continue;
      this.#open.delete(id);
      ended.push(breach);
    }
    return ended;
  }
}
