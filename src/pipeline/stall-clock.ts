import type { Route } from "../route/route.js";

/**
 * Adds up how long a route has waited for a failing system since it last settled a record.
 * A system that answers between its failures, and never delivers, does not set it back.
 */
export class StallClock {
  readonly #route: Route;
  #waitedMs = 0;
  #lookedAt = performance.now();

  constructor(route: Route) {
    this.#route = route;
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

  /** To be called often. Gives the milliseconds waited. */
  look(): number {
    const now = performance.now();
    if (this.cause !== undefined) this.#waitedMs += now - this.#lookedAt;
    this.#lookedAt = now;
    return this.#waitedMs;
  }
}
