import { WeirError } from "../errors/weir-error.js";

/**
 * A route waits out an outage for ever. A replay has somebody waiting for it, and gives up. Only progress
 * renews its patience: a sink that keeps failing says between attempts that it has recovered.
 */
export class Patience {
  readonly #limitMs: number;
  readonly #onChange: () => void;
  readonly #lost = new AbortController();
  #failure: WeirError | undefined;
  #timer: NodeJS.Timeout | undefined;

  constructor(limitMs: number, onChange: () => void) {
    this.#limitMs = limitMs;
    this.#onChange = onChange;
  }

  /** Its reason is the error to report. */
  get lost(): AbortSignal {
    return this.#lost.signal;
  }

  get waitingFor(): string | null {
    return this.#failure?.message ?? null;
  }

  /** For a wait that has a limit of its own. */
  show(error: WeirError): void {
    this.#failure = error;
    this.#onChange();
  }

  strain(error: WeirError): void {
    this.#timer ??= setTimeout(() => {
      const message = `gave up after ${this.#limitMs / 1000}s: ${this.waitingFor}`;
      this.#lost.abort(new WeirError("unavailable", message));
    }, this.#limitMs).unref();
    this.show(error);
  }

  renew(): void {
    clearTimeout(this.#timer);
    this.#timer = this.#failure = undefined;
  }
}
