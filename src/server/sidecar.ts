import type { Keeping } from "../config/keeping.js";
import { Notices } from "../config/notices.js";
import { formatProblem } from "../errors/load-error.js";
import { Log } from "../telemetry/log.js";
import { Telemetry } from "../telemetry/telemetry.js";
import { sleep } from "../transport/backoff.js";
import { Access } from "./access.js";
import { Crew, type Ending, type Member, type RunListener } from "./crew.js";
import { HttpServer } from "./http-server.js";
import { type Reloadable, Reloader } from "./reloader.js";
import type { Runs } from "./runs.js";
import { FINISHING_SHARE, Shutdown } from "./shutdown.js";

/** How long a publish waits for the routes that follow the store. */
const TAKE_UP_MS = 3000;

/** The code that only some sidecars load. */
interface Extras {
  readonly keep: ((log: Log) => Keeping) | undefined;
  readonly Runs: typeof Runs | undefined;
}

/** A configuration's routes, their port and their reloading, from start to stop. */
export class Sidecar {
  readonly #loaded: Reloadable;
  readonly #telemetry: Telemetry;
  readonly #notices: Notices;
  readonly #server = new HttpServer();
  readonly #keeping: Keeping | undefined;
  readonly #runs: Runs | undefined;
  readonly #crew: Crew;
  readonly #reloader: Reloader;
  readonly #shutdown: Shutdown;
  #drained = false;

  /** A sidecar without a store, or without anything that runs and ends, loads none of that code. */
  static async create(loaded: Reloadable, untilIdle: boolean, listener: RunListener = {}): Promise<Sidecar> {
    const { store, routes, pipelines } = loaded.config;
    const hasRuns = pipelines.length > 0 || routes.some(({ isRun }) => isRun);
    const keeping = store && (await import("../config/keeping.js"));
    return new Sidecar(loaded, untilIdle, listener, {
      keep: store && keeping && ((log) => keeping.keep(store, log, hasRuns ? { create: true } : {})),
      Runs: hasRuns ? (await import("./runs.js")).Runs : undefined,
    });
  }

  private constructor(loaded: Reloadable, untilIdle: boolean, listener: RunListener, { keep, Runs }: Extras) {
    const { config } = loaded;
    this.#loaded = loaded;
    this.#telemetry = new Telemetry(new Log(config.log.level, Date.now), Date.now);
    this.#keeping = keep?.(this.#telemetry.log);
    this.#notices = new Notices(config, this.#telemetry);
    const shared = { telemetry: this.#telemetry, notices: this.#notices, keeping: this.#keeping };
    this.#runs = Runs && new Runs({ ...shared, current: async () => this.#reloader.current });
    this.#shutdown = new Shutdown(config.shutdown_timeout, {
      stop: () => this.#stop(this.routes),
      abandon: () => this.#abandon(this.routes),
    });
    this.#crew = new Crew(loaded, {
      ...{ ...shared, ...listener, untilIdle, runs: this.#runs },
      ...{ listen: this.#server.listen, stopAll: () => this.#shutdown.begin() },
    });
    const routes = this.routes.map(({ route }) => route);
    this.#reloader = new Reloader(loaded, routes, this.#telemetry);
  }

  get routes(): readonly Member[] {
    return this.#crew.members;
  }

  get pipelines(): Runs | undefined {
    return this.#runs;
  }

  /** Opens the port, and gives its URL. */
  async start(): Promise<string> {
    const url = await this.#serve();
    this.announce(url);
    void this.#runs?.warnOfProblems();
    return url;
  }

  /** Logs the start. For a job, which opens no port, it is called in place of `start`. */
  announce(url?: string): void {
    const { config, catalog } = this.#loaded;
    const { log } = this.#telemetry;
    for (const warning of catalog.warnings) log.write("warn", formatProblem(warning));
    for (const { name, wiring, isRun, onViolation } of config.routes) {
      if (wiring.to && !wiring.dlq && !(isRun && onViolation !== "dlq"))
        log.write("warn", "without a dlq, a message that the sink refuses halts the route", { route: name });
    }
    log.write("info", "started", { url, contracts: catalog.contracts.length });
  }

  /** Until every route has ended. If one cannot start, the others are stopped and its error is thrown. */
  async run(): Promise<Ending> {
    const shutdown = this.#shutdown;
    void this.#reloader.watch(shutdown.signal);
    this.#keeping?.recorder.start();
    const endings = Promise.allSettled(this.routes.map((member) => this.#crew.endingOf(member)));
    const sample = (): void => {
      for (const { history } of this.routes) history.tick(Date.now());
    };
    const sampling = setInterval(sample, 1000);
    sample();
    try {
      const results = await shutdown.within(endings.finally(() => this.#runs?.close()));
      for (const result of results) if (result.status === "rejected") throw result.reason;
      // Kubernetes would start a drained sidecar again if it ended before its signal.
      if (this.#drained) await shutdown.begun();
      return results.some((result) => result.status === "fulfilled" && result.value === "halted")
        ? "halted"
        : "done";
    } finally {
      clearInterval(sampling);
      shutdown.begin();
      await Promise.all([this.#server.close(), this.#notices.close()]);
      await this.#keeping?.close();
    }
  }

  /** A second call gives up on the batches in flight at once. */
  stop(): void {
    this.#shutdown.ask();
  }

  reload(): void {
    this.#reloader.request();
  }

  #serve(): Promise<string> {
    const { config } = this.#loaded;
    const sources = config.routes.map(({ from }) => from.endpoint);
    return this.#server.start(config.http, {
      access: new Access(config.http.api.tokens, process.env.WEIR_API_TOKEN),
      store: this.#keeping?.store,
      current: () => this.#reloader.current,
      contractsChanged: () => this.#takeUpChange(),
      routes: this.routes,
      pipelines: this.#runs,
      telemetry: this.#telemetry,
      stuckAfterMs: config.stuck_after,
      listenPaths: sources.filter(({ scheme }) => scheme === "listen").map(({ target }) => target),
      isStopping: () => this.#shutdown.signal.aborted,
      drain: () => this.#drain(),
    });
  }

  /** So that a replay straight after a publish is judged by the new version. */
  async #takeUpChange(): Promise<void> {
    const { config, catalog } = this.#reloader.current;
    if (config.contracts !== config.store?.address) return;
    this.#reloader.request();
    const late = AbortSignal.timeout(TAKE_UP_MS);
    while (this.#reloader.current.catalog === catalog && !late.aborted) await sleep(20, late);
  }

  /** Stops the routes that fetch. Those that listen go on, since the application may still post to them. */
  async #drain(): Promise<void> {
    const draining = this.routes.filter(({ config }) => config.from.endpoint.scheme !== "listen");
    this.#drained = true;
    this.#stop(draining);
    const finishingMs = this.#loaded.config.shutdown_timeout * FINISHING_SHARE;
    const late = setTimeout(() => this.#abandon(draining), finishingMs);
    await Promise.allSettled([...draining.map((member) => this.#crew.endingOf(member)), this.#runs?.close()]);
    clearTimeout(late);
  }

  #stop(members: readonly Member[]): void {
    for (const { route } of members) route.stop();
    this.#runs?.stop();
  }

  #abandon(members: readonly Member[]): void {
    this.#telemetry.log.write("warn", "giving up on the batches in flight, which will be read again");
    for (const { route } of members) route.abandon();
    this.#runs?.abandon();
  }
}
