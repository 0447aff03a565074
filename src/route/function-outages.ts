import type { WeirError } from "../errors/weir-error.js";
import type { RouteEvents } from "../telemetry/events.js";
import { Backoff } from "../transport/backoff.js";
import { describePlace } from "../transport/place.js";
import type { Origin } from "../transport/ports.js";
import type { Flight } from "./flight.js";

/** The origins for whose next record a user's function has said "not now". */
export class FunctionOutages {
  readonly #events: RouteEvents;
  readonly #stopping: AbortSignal;
  readonly #backoffs = new Map<string, Backoff>();

  constructor(events: RouteEvents, stopping: AbortSignal) {
    this.#events = events;
    this.#stopping = stopping;
  }

  /** Reports the failure, and resolves when it is time to ask again. */
  async waitOut({ batch, signal }: Flight, error: WeirError): Promise<void> {
    const key = describePlace(batch.origin);
    const backoff = this.#backoffs.get(key) ?? new Backoff();
    this.#backoffs.set(key, backoff);
    this.#events.failure("function", error);
    await backoff.wait(AbortSignal.any([signal, this.#stopping]));
  }

  answered(origin: Origin): void {
    if (this.#backoffs.size > 0 && this.#backoffs.delete(describePlace(origin)))
      this.#events.recovered("function");
  }
}
