import { once } from "node:events";
import { WeirError } from "../errors/weir-error.js";
import { sleep } from "../transport/backoff.js";

/** The share of `shutdown_timeout` that batches in flight get. The rest is for committing and leaving. */
export const FINISHING_SHARE = 0.8;

interface Steps {
  /** Take no new batch. */
  readonly stop: () => void;
  /** Give up on the batches in flight. */
  readonly abandon: () => void;
}

/** A process's stop, held to its `shutdown_timeout`. */
export class Shutdown {
  readonly #begun = new AbortController();
  readonly #hasBegun = once(this.#begun.signal, "abort");
  readonly #timeoutMs: number;
  readonly #steps: Steps;

  constructor(timeoutMs: number, steps: Steps) {
    this.#timeoutMs = timeoutMs;
    this.#steps = steps;
  }

  get signal(): AbortSignal {
    return this.#begun.signal;
  }

  begin(): void {
    if (this.signal.aborted) return;
    this.#begun.abort();
    this.#steps.stop();
  }

  /** As for a signal: the second gives up on the batches in flight at once. */
  ask(): void {
    if (this.signal.aborted) this.#steps.abandon();
    else this.begin();
  }

  begun(): Promise<unknown> {
    return this.#hasBegun;
  }

  /** Gives what `work` gives, but rejects if that takes longer after the stop than it may. */
  async within<T>(work: Promise<T>): Promise<T> {
    const ended = new AbortController();
    return Promise.race([work, this.#deadline(ended.signal)]).finally(() => ended.abort());
  }

  async #deadline(ended: AbortSignal): Promise<never> {
    await this.begun();
    await sleep(this.#timeoutMs * FINISHING_SHARE, ended);
    if (!ended.aborted) this.#steps.abandon();
    await sleep(this.#timeoutMs * (1 - FINISHING_SHARE), ended);
    throw new WeirError(
      "unavailable",
      "the routes did not stop within shutdown_timeout. What they had not acknowledged will be read again",
    );
  }
}
