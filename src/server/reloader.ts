import { isDeepStrictEqual } from "node:util";
import type { Catalog } from "../catalog/catalog.js";
import { conceptFoldersAround } from "../catalog/concept-files.js";
import { isFeedAddress } from "../catalog/feed.js";
import { fingerprintOf } from "../catalog/watch.js";
import type { Config } from "../config/config.js";
import { FeedWatch } from "../config/feed-watch.js";
import { followedNames, inForceAt, judgesAtReload, loadContracts } from "../config/judges.js";
import type { RouteConfig } from "../config/route-config.js";
import { subjectsChanged } from "../config/subjects.js";
import { formatProblem } from "../errors/load-error.js";
import { messageOf, WeirError } from "../errors/weir-error.js";
import type { Route } from "../route/route.js";
import type { Telemetry } from "../telemetry/telemetry.js";
import { sleep } from "../transport/backoff.js";
import { Wakeup } from "../transport/wakeup.js";
import { filesOf } from "./config-watch.js";

const POLL_MS = 1000;

export interface Reloadable {
  readonly config: Config;
  readonly catalog: Catalog;
  /** Reads the configuration again. */
  readonly reread: () => Promise<Config>;
}

/** Swaps in new contracts and policies, when their files or their store change, or when asked. */
export class Reloader {
  readonly #reread: () => Promise<Config>;
  readonly #started: Config;
  readonly #routes: readonly Route[];
  readonly #telemetry: Telemetry;
  readonly #feed: FeedWatch;
  readonly #asked = new Wakeup();
  #config: Config;
  #catalog: Catalog;
  /** Its contracts are watched even if it was refused, so that mending or publishing what it names is seen. */
  #attempted: Config;
  #wanted = false;
  /** The last reload failed for a registry's or a store's sake, and no file will change to bring on the next. */
  #metOutage = false;

  constructor({ config, catalog, reread }: Reloadable, routes: readonly Route[], telemetry: Telemetry) {
    this.#reread = reread;
    this.#started = this.#config = this.#attempted = config;
    this.#catalog = catalog;
    this.#routes = routes;
    this.#telemetry = telemetry;
    this.#feed = new FeedWatch(telemetry);
  }

  /** What is in force. */
  get current(): Pick<Reloadable, "config" | "catalog"> {
    return { config: this.#config, catalog: this.#catalog };
  }

  request(): void {
    this.#wanted = true;
    this.#asked.notify();
  }

  async watch(signal: AbortSignal): Promise<void> {
    await this.#feed.accept(this.#config, this.#catalog);
    void this.#watchSubjects(signal);
    void this.#watchFeed(signal);
    const first = await this.#fingerprint();
    // A file that changed while the process started may have been read before the change.
    let loaded = first.changedAt > performance.timeOrigin ? undefined : first.text;
    let last = first.text;
    while (!signal.aborted) {
      if (!this.#wanted) await this.#asked.wait(signal, POLL_MS);
      const current = (await this.#fingerprint()).text;
      // Files that are still changing may be half written, and half a contract can be a valid one.
      const settled = current === last;
      last = current;
      if (signal.aborted || !(this.#wanted || (settled && current !== loaded))) continue;
      this.#wanted = false;
      loaded = current;
      this.#metOutage = false;
      await this.#reload().catch((error: unknown) => {
        this.#metOutage = error instanceof WeirError && error.retryable;
        this.#telemetry.reloadFailed(messageOf(error));
      });
    }
  }

  async #watchSubjects(signal: AbortSignal): Promise<void> {
    const interval = this.#started.schema_registry?.refresh;
    while (interval !== undefined) {
      await sleep(interval, signal);
      if (signal.aborted) return;
      try {
        if ((await subjectsChanged(this.#config, this.#catalog)) || this.#metOutage) this.request();
      } catch (error) {
        this.#telemetry.log.write("warn", `cannot look for new versions of subjects: ${messageOf(error)}`);
      }
    }
  }

  async #watchFeed(signal: AbortSignal): Promise<void> {
    signal.addEventListener("abort", () => void this.#feed.close());
    for (;;) {
      await sleep(this.#config.follow.interval, signal);
      if (signal.aborted) return;
      const follows =
        isFeedAddress(this.#attempted.contracts) && followedNames(this.#attempted)?.length !== 0;
      if (follows && (await this.#feed.poll(this.#attempted, signal, this.#metOutage))) this.request();
    }
  }

  #fingerprint() {
    const { contracts, concepts = conceptFoldersAround(contracts) } = this.#attempted;
    const folders = isFeedAddress(contracts) ? [] : [contracts, ...concepts];
    return fingerprintOf([...filesOf(this.#config), ...folders, ...this.#catalog.files]);
  }

  async #reload(): Promise<void> {
    const fresh = await this.#reread();
    const routes = this.#config.routes.map((old) => {
      const route = fresh.routes.find(({ name }) => name === old.name) ?? old;
      return sameEnds(route, old) ? route : { ...old, paused: route.paused };
    });
    const config = { ...fresh, routes, limits: this.#started.limits, registry: this.#started.registry };
    this.#attempted = config;
    const inForce = inForceAt(this.#config, this.#catalog, Date.now());
    const catalog = await loadContracts(config, inForce);
    const { judges, stillLapsed } = judgesAtReload(config, catalog, Date.now(), inForce);

    for (const [index, route] of this.#routes.entries()) {
      const judge = judges.get(route.name);
      if (judge) route.setJudge(judge);
      // Only a change counts, so that an edit elsewhere does not undo an operator's pause.
      const paused = routes[index]?.paused ?? false;
      if (paused !== this.#config.routes[index]?.paused) route.setPaused(paused);
    }
    [this.#config, this.#catalog] = [config, catalog];
    const { log } = this.#telemetry;
    for (const warning of catalog.warnings) log.write("warn", formatProblem(warning));
    for (const problem of stillLapsed)
      log.write("warn", `${formatProblem(problem)} That route keeps its last contracts and settings.`);
    if (!isDeepStrictEqual(fixedPartOf(fresh), fixedPartOf(this.#started))) {
      log.write(
        "warn",
        "routes, addresses, connections or process settings have changed, which takes a restart",
      );
    }
    this.#telemetry.reloaded(catalog.contracts.length);
    await this.#feed.accept(config, catalog);
  }
}

const endpointsOf = ({ from, sinks }: RouteConfig) => [from, ...sinks].map(({ endpoint }) => endpoint);

/** A route keeps its old policy otherwise: the new one may be meant for another database, or need the new `dlq`. */
const sameEnds = (a: RouteConfig, b: RouteConfig): boolean =>
  isDeepStrictEqual(endpointsOf(a), endpointsOf(b));

function fixedPartOf({
  routes,
  pipelines,
  schema_registry,
  store,
  http,
  log,
  notify,
  shutdown_timeout,
  stuck_after,
}: Config): unknown {
  const wirings = routes.map((route) => [route.wiring.context, route.wiring.dlq?.format, endpointsOf(route)]);
  // A process that started with nothing to run has not loaded the code for it.
  const hasRuns = pipelines.length > 0 || routes.some(({ isRun }) => isRun);
  return [wirings, hasRuns, schema_registry, store, http, log, notify, shutdown_timeout, stuck_after];
}
