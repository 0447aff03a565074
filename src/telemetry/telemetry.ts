import { ROUTE_STATES, type RouteState } from "./events.js";
import type { Log } from "./log.js";
import { createMetrics } from "./metrics.js";
import { RouteTelemetry } from "./route-telemetry.js";

/** The metrics and the log of one process. */
export class Telemetry {
  readonly log: Log;
  readonly #metrics = createMetrics();
  readonly #now: () => number;

  constructor(log: Log, now: () => number) {
    this.log = log;
    this.#now = now;
    for (const result of ["success", "failure"]) this.#metrics.reloads.inc({ result }, 0);
  }

  forRoute(name: string): RouteTelemetry {
    return new RouteTelemetry(name, this.#metrics, this.log, this.#now);
  }

  reloaded(contracts: number): void {
    this.#metrics.reloads.inc({ result: "success" });
    this.#metrics.reloadFailed.set(0);
    this.log.write("info", "reloaded", { contracts });
  }

  reloadFailed(cause: string): void {
    this.#metrics.reloads.inc({ result: "failure" });
    this.#metrics.reloadFailed.set(1);
    this.log.write("error", `the reload was refused, and the last good contracts keep running: ${cause}`);
  }

  async render(states: ReadonlyMap<string, RouteState>): Promise<{ contentType: string; text: string }> {
    for (const [route, current] of states) {
      for (const state of ROUTE_STATES) this.#metrics.state.set({ route, state }, state === current ? 1 : 0);
    }
    return { contentType: this.#metrics.contentType, text: await this.#metrics.render() };
  }
}
