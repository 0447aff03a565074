import { NOTICE_RESULTS, type NoticeEvents, type NoticeResult } from "../notify/channel.js";
import type { ContractWatch } from "../quality/contract-watch.js";
import type { BreachChange } from "../quality/events.js";
import { ROUTE_STATES, type RouteState } from "./events.js";
import type { Log } from "./log.js";
import { createMetrics } from "./metrics.js";
import { setQualityGauges } from "./quality-metrics.js";
import { RouteTelemetry } from "./route-telemetry.js";

/** What a scrape asks of a route. */
export interface Scraped {
  readonly name: string;
  readonly mode: string;
  readonly status: { readonly state: RouteState };
  readonly watches: readonly ContractWatch[];
}

/** The metrics and the log of one process. */
export class Telemetry implements NoticeEvents {
  readonly log: Log;
  readonly #metrics = createMetrics();
  readonly #routes: RouteTelemetry[] = [];
  readonly #now: () => number;

  constructor(log: Log, now: () => number) {
    this.log = log;
    this.#now = now;
    for (const result of ["success", "failure"]) this.#metrics.reloads.inc({ result }, 0);
  }

  forRoute(name: string, onBreach: (change: BreachChange) => void = () => {}): RouteTelemetry {
    const route = new RouteTelemetry(name, this.#metrics, this.log, this.#now, onBreach);
    this.#routes.push(route);
    return route;
  }

  channelOpened(channel: string): void {
    for (const result of NOTICE_RESULTS) this.#metrics.notices.inc({ channel, result }, 0);
  }

  noticed(channel: string, result: NoticeResult, cause?: string): void {
    this.#metrics.notices.inc({ channel, result });
    if (result === "sent") return;
    this.log.sample(`notice ${channel} ${result}`, "error", () => [
      `a notice was not sent: ${cause}`,
      { channel },
    ]);
  }

  /** A count of 0 announces the series. */
  runsEnded(route: string, status: string, count: number): void {
    this.#metrics.runs.inc({ route, status }, count);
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

  async render(routes: readonly Scraped[]): Promise<{ contentType: string; text: string }> {
    const metrics = this.#metrics;
    for (const gauge of [metrics.routeInfo, metrics.backlogAge, metrics.retention]) gauge.reset();
    for (const { name: route, mode, status } of routes) {
      metrics.routeInfo.set({ route, mode }, 1);
      for (const state of ROUTE_STATES) metrics.state.set({ route, state }, state === status.state ? 1 : 0);
    }
    for (const route of this.#routes) route.beforeScrape();
    setQualityGauges(metrics, routes, this.#now());
    return { contentType: this.#metrics.contentType, text: await this.#metrics.render() };
  }
}
