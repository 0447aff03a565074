import { once } from "node:events";
import { hostname } from "node:os";
import type { Steered } from "../api/host.js";
import { RateHistory } from "../api/route-history.js";
import { feedersOf } from "../config/cycles.js";
import { judgesFor } from "../config/judges.js";
import type { RouteConfig } from "../config/route-config.js";
import { formatProblem } from "../errors/load-error.js";
import { WeirError } from "../errors/weir-error.js";
import { Channel } from "../notify/channel.js";
import { noticeOf } from "../notify/notice.js";
import type { BreachChange } from "../quality/events.js";
import { expectationsOf } from "../route/expectations.js";
import type { Judge } from "../route/judge.js";
import { Route } from "../route/route.js";
import { connectorFor } from "../route/wiring.js";
import { Log } from "../telemetry/log.js";
import { Telemetry } from "../telemetry/telemetry.js";
import { sleep } from "../transport/backoff.js";
import { Access } from "./access.js";
import { HttpServer } from "./http-server.js";
import type { Keeping } from "./keeping.js";
import { type Reloadable, Reloader } from "./reloader.js";

/** The share of `shutdown_timeout` that batches in flight get. The rest is for committing and leaving. */
const FINISHING_SHARE = 0.8;
/** How long a stop waits for notices that have not left. */
const NOTICES_MS = 3000;
/** How long a publish waits for the routes that follow the store. */
const TAKE_UP_MS = 3000;

/** A configuration's routes, their port and their reloading, from start to stop. */
export class Sidecar {
  readonly routes: readonly Steered[];
  readonly #loaded: Reloadable;
  readonly #telemetry: Telemetry;
  readonly #channels: readonly Channel[];
  readonly #server = new HttpServer();
  readonly #reloader: Reloader;
  readonly #stop = new AbortController();
  #runs: Promise<"done" | "halted">[] = [];
  readonly #untilIdle: boolean;
  #drained = false;
  readonly #keeping: Keeping | undefined;

  /** A sidecar without a store loads none of its code. */
  static async create(loaded: Reloadable, untilIdle: boolean): Promise<Sidecar> {
    const { store } = loaded.config;
    if (!store) return new Sidecar(loaded, untilIdle);
    const { keep } = await import("./keeping.js");
    return new Sidecar(loaded, untilIdle, (log) => keep(store, log));
  }

  constructor(loaded: Reloadable, untilIdle: boolean, keep?: (log: Log) => Keeping) {
    const { config, catalog } = loaded;
    const judges = judgesFor(config, catalog, Date.now());
    this.#loaded = loaded;
    this.#untilIdle = untilIdle;
    this.#telemetry = new Telemetry(new Log(config.log.level, Date.now), Date.now);
    this.#keeping = keep?.(this.#telemetry.log);
    this.#channels = config.notify.map((options) => new Channel(options, this.#telemetry));
    this.routes = config.routes.map(({ name, paused, canWait, wiring }) => {
      const events = this.#telemetry.forRoute(name, (change) => this.#notify(name, change));
      const judge = judges.get(name) as Judge;
      const expected = expectationsOf(judge, Date.now());
      const connect = connectorFor(wiring, { untilIdle, ...expected, listen: this.#server.listen });
      const recorded = this.#keeping?.recorder.tap(name, events) ?? events;
      const route = new Route({ name, connect, judge, paused, canWait, untilIdle, events: recorded });
      return { route, totals: events.totals, history: new RateHistory(events.totals) };
    });
    this.#reloader = new Reloader(
      loaded,
      this.routes.map(({ route }) => route),
      this.#telemetry,
    );
  }

  /** Opens the port, and gives its URL. */
  async start(): Promise<string> {
    const { config, catalog } = this.#loaded;
    const sources = config.routes.map(({ from }) => from.endpoint);
    const access = new Access(config.http.api.tokens, process.env.WEIR_API_TOKEN);
    const url = await this.#server.start(config.http, {
      access,
      store: this.#keeping?.store,
      current: () => this.#reloader.current,
      contractsChanged: () => this.#takeUpChange(),
      routes: this.routes,
      telemetry: this.#telemetry,
      stuckAfterMs: config.stuck_after,
      listenPaths: sources.filter(({ scheme }) => scheme === "listen").map(({ target }) => target),
      isStopping: () => this.#stop.signal.aborted,
      drain: () => this.#drain(),
    });
    const { log } = this.#telemetry;
    for (const warning of catalog.warnings) log.write("warn", formatProblem(warning));
    for (const { name, wiring } of config.routes) {
      if (wiring.to && !wiring.dlq)
        log.write("warn", "without a dlq, a message that the sink refuses halts the route", { route: name });
    }
    log.write("info", "started", { url, contracts: catalog.contracts.length });
    return url;
  }

  /** Until every route has ended. If one cannot start, the others are stopped and its error is thrown. */
  async run(): Promise<"done" | "halted"> {
    void this.#reloader.watch(this.#stop.signal);
    this.#keeping?.recorder.start();
    const ended = new AbortController();
    this.#runs = this.#startRoutes();
    const sample = (): void => {
      for (const { history } of this.routes) history.tick(Date.now());
    };
    const sampling = setInterval(sample, 1000);
    sample();
    try {
      const results = await Promise.race([Promise.allSettled(this.#runs), this.#deadline(ended.signal)]);
      for (const result of results) if (result.status === "rejected") throw result.reason;
      // Kubernetes would start a drained sidecar again if it ended before its signal.
      if (this.#drained) await this.#stopAsked();
      return results.some((result) => result.status === "fulfilled" && result.value === "halted")
        ? "halted"
        : "done";
    } finally {
      ended.abort();
      clearInterval(sampling);
      this.#stop.abort();
      await Promise.all([
        this.#server.close(),
        ...this.#channels.map((channel) => channel.close(NOTICES_MS)),
      ]);
      await this.#keeping?.close();
    }
  }

  /** A second call gives up on the batches in flight at once. */
  stop(): void {
    if (this.#stop.signal.aborted) this.#abandon();
    else this.#beginStop();
  }

  reload(): void {
    this.#reloader.request();
  }

  /** So that a replay straight after a publish is judged by the new version. */
  async #takeUpChange(): Promise<void> {
    const { config, catalog } = this.#reloader.current;
    if (config.contracts !== config.store?.address) return;
    this.#reloader.request();
    const late = AbortSignal.timeout(TAKE_UP_MS);
    while (this.#reloader.current.catalog === catalog && !late.aborted) await sleep(20, late);
  }

  #notify(route: string, change: BreachChange): void {
    const notice = noticeOf(route, change, { namespace: this.#loaded.config.namespace, host: hostname() });
    for (const channel of this.#channels) channel.offer(notice);
  }

  /** Until idle, a route waits for those that feed it: it would find its source drained before they had written. */
  #startRoutes(): Promise<"done" | "halted">[] {
    const { routes } = this.#loaded.config;
    const runs = new Map<RouteConfig, Promise<"done" | "halted">>();
    const runOf = (route: RouteConfig): Promise<"done" | "halted"> => {
      const feeders = this.#untilIdle ? feedersOf(route, routes) : [];
      const steered = this.routes[routes.indexOf(route)] as Steered;
      const run =
        runs.get(route) ?? Promise.allSettled(feeders.map(runOf)).then(() => this.#runRoute(steered));
      runs.set(route, run);
      return run;
    };
    return routes.map(runOf);
  }

  async #runRoute({ route, totals }: Steered): Promise<"done" | "halted"> {
    try {
      const result = await route.run();
      this.#telemetry.log.write("info", "stopped", { route: route.name, messages: totals });
      return result;
    } catch (error) {
      this.#beginStop();
      throw error instanceof WeirError
        ? new WeirError(error.code, `route ${route.name}: ${error.message}`)
        : error;
    }
  }

  /** Stops the routes that fetch. Those that listen go on, since the application may still post to them. */
  async #drain(): Promise<void> {
    const { routes, shutdown_timeout } = this.#loaded.config;
    const fetches = (_: unknown, index: number) => routes[index]?.from.endpoint.scheme !== "listen";
    const draining = this.routes.filter(fetches).map(({ route }) => route);
    this.#drained = true;
    for (const route of draining) route.stop();
    const late = setTimeout(() => this.#abandon(draining), shutdown_timeout * FINISHING_SHARE);
    await Promise.allSettled(this.#runs.filter(fetches));
    clearTimeout(late);
  }

  async #stopAsked(): Promise<void> {
    if (!this.#stop.signal.aborted) await once(this.#stop.signal, "abort");
  }

  #beginStop(): void {
    this.#stop.abort();
    for (const { route } of this.routes) route.stop();
  }

  #abandon(routes = this.routes.map(({ route }) => route)): void {
    this.#telemetry.log.write("warn", "giving up on the batches in flight, which will be read again");
    for (const route of routes) route.abandon();
  }

  /** Rejects if a stop takes longer than it may. */
  async #deadline(ended: AbortSignal): Promise<never> {
    const timeout = this.#loaded.config.shutdown_timeout;
    await this.#stopAsked();
    await sleep(timeout * FINISHING_SHARE, ended);
    if (!ended.aborted) this.#abandon();
    await sleep(timeout * (1 - FINISHING_SHARE), ended);
    throw new WeirError(
      "unavailable",
      "the routes did not stop within shutdown_timeout. What they had not acknowledged will be read again",
    );
  }
}
