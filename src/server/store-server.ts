import { catalogOf } from "../catalog/catalog.js";
import { loadExtensions } from "../catalog/load-extensions.js";
import type { Settings } from "../config/settings.js";
import { WeirError } from "../errors/weir-error.js";
import { Log } from "../telemetry/log.js";
import { Telemetry } from "../telemetry/telemetry.js";
import { Access } from "./access.js";
import { HttpServer } from "./http-server.js";
import { type Keeping, keep } from "./keeping.js";

/** `weir serve`: a store's API and console, with no routes. */
export class StoreServer {
  readonly #settings: Settings;
  readonly #telemetry: Telemetry;
  readonly #keeping: Keeping;
  readonly #server = new HttpServer();
  #stopping = false;

  constructor(settings: Settings) {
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
    const url = await this.#server.start(http, {
      ...{ access, store, telemetry: this.#telemetry, current: () => current },
      ...{ routes: [], listenPaths: [], stuckAfterMs: 0, drain: nothing, contractsChanged: nothing },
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
    // With no routes to record, it only applies the retention.
    recorder.start();
    this.#telemetry.log.write("info", "started", { url, store: store.address });
    return url;
  }

  async close(): Promise<void> {
    this.#stopping = true;
    await this.#server.close();
    await this.#keeping.close();
  }
}
