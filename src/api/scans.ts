import { Refusal } from "./problem.js";

const MOST_AT_ONCE = 6;
const LONGEST_MS = 120_000;

/** Bounds the reads of dead-letter queues, which share the routes' process and brokers. */
export class Scans {
  readonly #running = new Map<Promise<unknown>, AbortController>();

  async run<Result>(gone: AbortSignal, scan: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
    if (this.#running.size >= MOST_AT_ONCE)
      throw new Refusal("unavailable", "too many reads of dead letters are under way. Try again");
    const stop = new AbortController();
    const why = `the queue was not read within ${LONGEST_MS / 1000} s. Use weir dlq, which has no limit`;
    const late = setTimeout(() => stop.abort(new Refusal("unavailable", why)), LONGEST_MS);
    if (gone.aborted) giveUp(stop);
    gone.addEventListener("abort", () => giveUp(stop));
    const running = scan(stop.signal);
    this.#running.set(running, stop);
    return running.finally(() => {
      clearTimeout(late);
      this.#running.delete(running);
    });
  }

  /** A replay ends after its batch in flight, so that it notes all that it has sent. */
  async close(): Promise<void> {
    for (const stop of this.#running.values()) giveUp(stop);
    await Promise.allSettled(this.#running.keys());
  }
}

const giveUp = (stop: AbortController): void =>
  stop.abort(new Refusal("unavailable", "the request was given up"));
