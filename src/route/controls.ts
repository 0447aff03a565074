import type { Source } from "../transport/ports.js";
import { Wakeup } from "../transport/wakeup.js";

/** How the outside tells a route's loop to pause, go on or stop. */
export class Controls {
  #paused: boolean;
  #breach: string | undefined;
  readonly #stop = new AbortController();
  #interrupt = new AbortController();
  readonly #changed = new Wakeup();

  constructor(paused: boolean) {
    this.#paused = paused;
  }

  get paused(): boolean {
    return this.#paused || this.#breach !== undefined;
  }

  /** The cause of a pause that a breach asks for. Its end does not undo an operator's pause. */
  get breach(): string | undefined {
    return this.#breach;
  }

  get stopping(): AbortSignal {
    return this.#stop.signal;
  }

  /** Fires at the next pause or stop, to end a wait for a batch. */
  get interruption(): AbortSignal {
    if (this.#interrupt.signal.aborted && !this.paused && !this.stopping.aborted) {
      this.#interrupt = new AbortController();
    }
    return this.#interrupt.signal;
  }

  setPaused(paused: boolean): void {
    this.#paused = paused;
    this.interrupt();
  }

  setBreach(cause: string | undefined): void {
    this.#breach = cause;
    this.interrupt();
  }

  stop(): void {
    this.#stop.abort();
    this.interrupt();
  }

  interrupt(): void {
    this.#interrupt.abort();
    this.#changed.notify();
  }

  /** Ends early when an operator steers the route. */
  rest(milliseconds: number | undefined): Promise<void> {
    return this.#changed.wait(this.stopping, milliseconds);
  }

  /** Waits out a pause. False once the route is stopping. */
  async mayTake(source: Source): Promise<boolean> {
    if (this.paused) {
      source.setPaused?.(true);
      while (this.paused && !this.stopping.aborted) await this.#changed.wait(this.stopping);
      if (!this.stopping.aborted) source.setPaused?.(false);
    }
    return !this.stopping.aborted;
  }
}
