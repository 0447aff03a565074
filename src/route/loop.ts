// The main job: take a batch, judge it, deliver it, and only then acknowledge it.

import type { RouteEvents } from "../telemetry/events.js";
import { sleep } from "../transport/backoff.js";
import type { Batch, Source } from "../transport/ports.js";
import type { Blockages } from "./blockages.js";
import type { Controls } from "./controls.js";
import type { Courier } from "./courier.js";
import { Flight } from "./flight.js";
import type { Holds } from "./holds.js";
import type { Judge } from "./judge.js";
import type { SchemaFetcher } from "./schema-fetcher.js";
import type { Supervisor } from "./supervisor.js";

/** How long a held message rests before it is judged again, perhaps by a newer contract. */
const HOLD_MS = 250;

export interface LoopParts {
  readonly idScope: string;
  readonly source: Source;
  readonly judge: () => Judge;
  readonly fetcher: SchemaFetcher;
  readonly holds: Holds;
  readonly courier: Courier;
  readonly blockages: Blockages;
  readonly controls: Controls;
  readonly supervisor: Supervisor;
  readonly events: RouteEvents;
  readonly now: () => number;
}

export class Loop {
  readonly #parts: LoopParts;
  readonly #inFlight = new Map<Flight, Promise<void>>();
  #fault: { readonly error: unknown } | undefined;

  constructor(parts: LoopParts) {
    this.#parts = parts;
  }

  get flights(): Iterable<Flight> {
    return this.#inFlight.keys();
  }

  /** Runs until the source ends or the route is stopped, and then finishes the batches in flight. */
  async run(): Promise<void> {
    const { source, controls } = this.#parts;
    try {
      while ((await controls.mayTake(source)) && !this.#fault) {
        const interrupted = controls.interruption;
        const batch = await source.next(interrupted);
        // A commit frees the next batch in the same moment as its breach pauses the route.
        if (batch && controls.breach !== undefined) await batch.begin().abort();
        // Each origin has one batch out at most, so origins overlap and each keeps its order.
        else if (batch) this.#launch(batch);
        else if (!interrupted.aborted) break;
      }
    } catch (error) {
      this.#fail(error);
    }
    await Promise.all(this.#inFlight.values());
    if (this.#fault) throw this.#fault.error;
  }

  async #carry(flight: Flight, startedAt: number): Promise<void> {
    const { fetcher, holds, courier, blockages, supervisor, events } = this.#parts;
    const { batch, work, readings } = flight;
    try {
      const judge = this.#parts.judge();
      const fetched = judge.registry && (await fetcher.fetch(judge, judge.registry, batch));
      flight.verdicts = await holds.verdictsOn(judge, flight, startedAt, fetched);
      await (flight.verdicts.length > 0 ? courier.deliver(flight) : sleep(HOLD_MS, flight.signal));
    } catch (error) {
      this.#fail(error);
    }

    const stored = flight.storedVerdicts();
    if (stored.length === 0) {
      blockages.release(batch.origin);
      return work.abort();
    }
    blockages.clear(batch.origin);
    if (!(await work.commit(stored))) return;
    events.settled(batch, stored, startedAt);
    supervisor.settled(batch, stored, readings);
  }

  #launch(batch: Batch): void {
    const startedAt = this.#parts.now();
    const flight = new Flight(batch, this.#parts.idScope, startedAt);
    const landing = this.#carry(flight, startedAt)
      .catch((error: unknown) => this.#fail(error))
      .finally(() => {
        flight.land();
        this.#inFlight.delete(flight);
      });
    this.#inFlight.set(flight, landing);
  }

  #fail(error: unknown): void {
    this.#fault ??= { error };
    this.#parts.controls.interrupt();
  }
}
