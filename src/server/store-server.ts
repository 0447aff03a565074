import { catalogOf } from "../catalog/catalog.js";
import { loadExtensions } from "../catalog/load-extensions.js";
import type { Config } from "../config/config.js";
import { type Keeping, keep } from "../config/keeping.js";
import { Notices } from "../config/notices.js";
import type { Settings } from "../config/settings.js";
import { WeirError } from "../errors/weir-error.js";
import { Log } from "../telemetry/log.js";
import { Telemetry } from "../telemetry/telemetry.js";
import { Access } from "./access.js";
import { watched } from "./config-watch.js";
import { HttpServer } from "./http-server.js";
import { Runs } from "./runs.js";
import { Shutdown } from "./shutdown.js";

/** `weir serve`: a store's API and console, and the pipelines that they start. It has no routes. */
export class StoreServer {
  readonly #settings: Settings;
  readonly #telemetry: Telemetry;
  readonly #keeping: Keeping;
  readonly #readPipelines: (() => Promise<Config>) | undefined;
  readonly #server = new HttpServer();
  #pipelines: { readonly runs: Runs; readonly notices: Notices; readonly shutdown: Shutdown } | undefined;
  #stopping = false;

  /** `readPipelines` gives the configuration, if there is a file with pipelines. */
  constructor(settings: Settings, readPipelines?: () => Promise<Config>) {
    this.#readPipelines = readPipelines;
    this.#settings = settings;
    this.#telemetry = new Telemetry(new Log(settings.log.level, Date.now), Date.now);
    this.#keeping = keep(settings.store, this.#telemetry.log, { create: true });
  }

  /** Opens the port, and gives its URL. */
  async start(): Promise<string> {
    const { http, extensions } = this.#settings;
    const { store, recorder } = this.#keeping;
    const access = new Access(http.api.tokens, process.env.WEIR_API_TOKEN);
    const current = {
      config: { ...this.#settings, routes: [], registry: undefined },
      catalog: catalogOf([]),
    };
    const nothing = async (): Promise<void> => {};
    if (extensions !== undefined) await loadExtensions(extensions);
    if (this.#readPipelines) await this.#takePipelines(this.#readPipelines);
    const url = await this.#server.start(http, {
      ...{ access, store, telemetry: this.#telemetry, current: () => current },
      ...{ routes: [], listenPaths: [], stuckAfterMs: 0, drain: nothing, contractsChanged: nothing },
      pipelines: this.#pipelines?.runs,
      isStopping: () => this.#stopping,
    });
    if (!this.#server.onLoopback && !access.hasTokens) {
      const how = "Set WEIR_API_TOKEN or http.api.tokens";
      throw new WeirError(
        "invalid_config",
        `on ${http.host}, every request needs a token, and there is none. ${how}.`,
      );
    }
    await store.ready();
    // It records the pipelines' quality, and applies the retention.
    recorder.start();
    this.#telemetry.log.write("info", "started", { url, store: store.address });
    void this.#pipelines?.runs.warnOfProblems();
    return url;
  }

  async close(): Promise<void> {
    this.#stopping = true;
    const { runs, notices, shutdown } = this.#pipelines ?? {};
    shutdown?.begin();
    try {
      if (runs) await shutdown?.within(runs.close());
    } finally {
      await Promise.all([this.#server.close(), notices?.close()]);
      await this.#keeping.close();
    }
  }

  async #takePipelines(read: () => Promise<Config>): Promise<void> {
    const first = await read();
    const latest = watched(first, read, this.#telemetry);
    const notices = new Notices(first, this.#telemetry);
    const current = async () => ({ config: await latest() });
    const runs = new Runs({ telemetry: this.#telemetry, keeping: this.#keeping, notices, current });
    const steps = { stop: () => runs.stop(), abandon: () => runs.abandon() };
    this.#pipelines = { runs, notices, shutdown: new Shutdown(first.shutdown_timeout, steps) };
  }
}
