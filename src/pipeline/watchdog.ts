import { WeirError } from "../errors/weir-error.js";
import type { Route } from "../route/route.js";

const LOOK_MS = 200;

interface Patience {
  /** For a failing system. */
  readonly giveUpAfterMs: number;
  /** For the batches in flight, after a cancel. */
  readonly finishWithinMs: number;
}

/**
 * Ends a run that would otherwise wait for ever. It adds up the waiting since a record was last settled, so a
 * system that answers between its failures, and never delivers, does not keep the run alive.
 */
export class Watchdog {
  /** Set once it has given up. */
  failure: WeirError | undefined;
  readonly #route: Route;
  readonly #patience: Patience;
  #waitedMs = 0;
  #excusedUntil = 0;
  #cancelledAt: number | undefined;

  constructor(route: Route, patience: Patience) {
    this.#route = route;
    this.#patience = patience;
  }

  /** What the route is waiting for now, if that is a failure. A wait for a contract has a limit of its own. */
  get cause(): string | undefined {
    const { state, cause } = this.#route.status;
    if (state !== "waiting" && state !== "halted") return undefined;
    const isVerdict = this.#route.blockages.some((each) => each.cause === cause && !each.error);
    return isVerdict ? undefined : cause;
  }

  progressed(): void {
    this.#waitedMs = 0;
  }

  /** A wait that a system has asked for is no sign that it is down. */
  excuse(waitMs: number): void {
    this.#excusedUntil = performance.now() + waitMs;
  }

  /** A second call gives up on the batches in flight at once. */
  cancel(): void {
    if (this.#cancelledAt !== undefined) this.#route.abandon();
    this.#cancelledAt ??= performance.now();
    this.#route.stop();
  }

  async watch<T>(running: Promise<T>): Promise<T> {
    let lookedAt = performance.now();
    const clock = setInterval(() => {
      const now = performance.now();
      this.#look(now, now - lookedAt);
      lookedAt = now;
    }, LOOK_MS);
    return running.finally(() => clearInterval(clock));
  }

  #look(now: number, passedMs: number): void {
    const { giveUpAfterMs, finishWithinMs } = this.#patience;
    const { cause } = this;
    if (this.#cancelledAt !== undefined) {
      if (cause !== undefined || now - this.#cancelledAt > finishWithinMs) this.#route.abandon();
      return;
    }
    if (cause === undefined || now < this.#excusedUntil) return;
    this.#waitedMs += passedMs;
    if (this.#waitedMs < giveUpAfterMs) return;
    this.failure ??= new WeirError(
      "unavailable",
      `gave up after ${giveUpAfterMs / 1000}s (give_up_after): ${cause}`,
    );
    this.#route.stop();
    this.#route.abandon();
  }
}
