import { setTimeout } from "node:timers/promises";

const FIRST_MS = 100;
const LONGEST_MS = 5000;

/** Waits that double with each failure in a row. Half of each is random, so that replicas do not retry in step. */
export class Backoff {
  #failures = 0;
  readonly #random: () => number;

  constructor(random: () => number = Math.random) {
    this.#random = random;
  }

  wait(signal?: AbortSignal): Promise<void> {
    const ceiling = Math.min(LONGEST_MS, FIRST_MS * 2 ** this.#failures++);
    return sleep((ceiling * (1 + this.#random())) / 2, signal);
  }

  reset(): void {
    this.#failures = 0;
  }
}

/** Ends early, and without an error, when `signal` fires. */
export async function sleep(milliseconds: number, signal?: AbortSignal): Promise<void> {
  await setTimeout(milliseconds, undefined, { signal }).catch(() => {});
}
