import type { Batch, Origin, SourceMessage } from "../ports.js";
import { Wakeup } from "../wakeup.js";

const BATCH_MESSAGES = 2000;

export interface Run {
  readonly origin: Origin;
  readonly messages: readonly SourceMessage[];
}

/** Hands over runs of messages, one batch at a time. It asks for a run only when all before it are committed. */
export class Batches {
  readonly #runs: AsyncIterator<Run>;
  readonly #revoked: AbortSignal;
  readonly #changed = new Wakeup();
  #waiting: Run | undefined;
  #reading = false;
  #out = false;
  #ended = false;
  #failure: { readonly error: unknown } | undefined;

  constructor(runs: AsyncIterator<Run>, revoked: AbortSignal) {
    this.#runs = runs;
    this.#revoked = revoked;
  }

  async next(signal: AbortSignal): Promise<Batch | undefined> {
    while (!signal.aborted) {
      if (!this.#out) {
        if (this.#waiting?.messages.length) return this.#batchOf(this.#waiting);
        if (this.#failure) throw this.#failure.error;
        if (this.#ended) break;
        if (!this.#reading) void this.#read();
      }
      await this.#changed.wait(signal);
    }
    return undefined;
  }

  async #read(): Promise<void> {
    this.#reading = true;
    try {
      const { done, value } = await this.#runs.next();
      if (done) this.#ended = true;
      else this.#waiting = value;
    } catch (error) {
      this.#failure = { error };
    }
    this.#reading = false;
    this.#changed.notify();
  }

  #batchOf({ origin, messages }: Run): Batch {
    this.#out = true;
    const settle = (count: number): void => {
      this.#waiting = { origin, messages: messages.slice(count) };
      this.#out = false;
      this.#changed.notify();
    };
    const commit = async ({ length }: readonly unknown[]): Promise<boolean> => {
      settle(length);
      return true;
    };
    const begin = () => ({ commit, abort: async () => settle(0) });
    return { origin, messages: messages.slice(0, BATCH_MESSAGES), revoked: this.#revoked, begin };
  }
}
