import { addTo, type Counts } from "./series.js";

const STEPS = 60;

/** Counts over the latest stretch of time. It slides in 60 steps, so traffic does not change its size. */
export class Window {
  readonly length: number;
  readonly #steps = Array.from({ length: STEPS }, () => new Map<string, number>());
  readonly #total = new Map<string, number>();
  #current = 0;

  constructor(milliseconds: number) {
    this.length = milliseconds;
  }

  add(counts: Counts, now: number): void {
    const step = this.#slideTo(now);
    for (const [key, count] of counts) {
      addTo(step, key, count);
      addTo(this.#total, key, count);
    }
  }

  countsAt(now: number): Counts {
    this.#slideTo(now);
    return this.#total;
  }

  #slideTo(now: number): Map<string, number> {
    const target = Math.floor((now * STEPS) / this.length);
    // A clock that was set back drops nothing, and the window slides on from the new time.
    const passed = Math.min(STEPS, target - this.#current);
    this.#current = target;
    for (let count = 0; count < passed; count++) {
      const oldest = this.#steps.shift() as Map<string, number>;
      for (const [key, count] of oldest) addTo(this.#total, key, -count);
      oldest.clear();
      this.#steps.push(oldest);
    }
    return this.#steps[STEPS - 1] as Map<string, number>;
  }
}
