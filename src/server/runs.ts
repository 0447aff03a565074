import type { PipelineEntry, Pipelines } from "../api/host.js";
import type { Catalog } from "../catalog/catalog.js";
import type { Config } from "../config/config.js";
import { loadContracts } from "../config/judges.js";
import type { Keeping } from "../config/keeping.js";
import type { Notices } from "../config/notices.js";
import { pipelineNamed } from "../config/pipelines/named.js";
import { type RunWishes, runOf } from "../config/pipelines/run-of.js";
import type { RouteConfig } from "../config/route-config.js";
import { WeirError } from "../errors/weir-error.js";
import type { Run } from "../pipeline/run.js";
import { RUN_STATUSES, type RunRequest, type RunSummary } from "../pipeline/summary.js";
import type { BreachChange } from "../quality/events.js";
import { idOf } from "../quality/thresholds.js";
import { type DeadLetterQueue, queueOf } from "../repair/queue.js";
import type { Route } from "../route/route.js";
import { NO_EVENTS, type RouteEvents } from "../telemetry/events.js";
import type { Telemetry } from "../telemetry/telemetry.js";
import { MASK } from "../value/secrets.js";
import { PipelineList } from "./pipeline-list.js";

const ENDED_KEPT = 50;

interface Surroundings {
  readonly telemetry: Telemetry;
  readonly notices: Notices;
  readonly keeping: Keeping | undefined;
  /** The configuration as it is now, and its contracts if the process holds them. */
  readonly current: () => Promise<{ readonly config: Config; readonly catalog?: Catalog }>;
}

/** What a pipeline's runs in one process share. */
interface Track {
  readonly events: RouteEvents;
  /** Of its last run, for the metrics. */
  route?: Route;
  breaches: readonly BreachChange[];
}

/** A pipeline is busy from the request to start it until its run is recorded. */
interface Turn {
  run?: Run;
  readonly over: Promise<void>;
}

/** The runs of a process that serves: its pipelines, when the API starts them, and its routes that end. */
export class Runs implements Pipelines {
  readonly #around: Surroundings;
  readonly #list = new PipelineList();
  readonly #tracks = new Map<string, Track>();
  readonly #busy = new Map<string, Turn>();
  #recent: Run[] = [];
  #isClosed = false;
  #isStopped = false;

  constructor(around: Surroundings) {
    this.#around = around;
  }

  /** A route for each pipeline that has run. */
  get routes(): Route[] {
    return [...this.#tracks.values()].flatMap(({ route }) => route ?? []);
  }

  async list(): Promise<readonly PipelineEntry[]> {
    const { config, catalog } = await this.#around.current();
    return this.#list.entriesOf(config, catalog);
  }

  /** A pipeline that cannot run does not keep the process from starting, but is not to be found out later. */
  async warnOfProblems(): Promise<void> {
    const { log } = this.#around.telemetry;
    for (const { name, problems } of await this.list())
      for (const problem of problems)
        log.write("warn", `the pipeline cannot run: ${problem}`, { route: name });
  }

  async deadLetters(name: string, earlier: RunRequest["params"] = {}): Promise<DeadLetterQueue> {
    const { config: whole } = await this.#around.current();
    const pipeline = pipelineNamed(whole, name);
    // The pipeline may have lost a parameter since that run.
    const kept = Object.entries(earlier).filter(([key]) => pipeline.params.has(key));
    const [hidden] = kept.find(([key, value]) => value.includes(MASK) && pipeline.choosesDlqBy(key)) ?? [];
    if (hidden !== undefined)
      throw new WeirError(
        "invalid_config",
        `that run's ${hidden} is masked, and chooses the dlq. Use weir dlq`,
      );
    const params = Object.fromEntries(kept.filter(([, value]) => !value.includes(MASK)));
    const config = pipeline.configure(whole, { params, isLook: true });
    const [{ wiring, policy }] = config.routes;
    return queueOf(wiring, {
      policy,
      catalog: await loadContracts(config),
      registry: config.registry?.schemas,
    });
  }

  recent(): readonly Run[] {
    return this.#recent;
  }

  async start(name: string, request: RunRequest, startedBy: string | null): Promise<Run | "busy"> {
    // A run shows as ended while it is still being recorded, and whoever sees that may start the next.
    const { run, over } = this.#busy.get(name) ?? {};
    if (run && run.summary().status !== "running") await over;
    if (this.#busy.has(name)) return "busy";
    const starting = this.#start(name, request, startedBy);
    const release = (): void => void this.#busy.delete(name);
    const carry = (started: Run): Promise<void> => {
      turn.run = started;
      return started.finished.then(release);
    };
    const turn: Turn = { over: starting.then(carry, release) };
    this.#busy.set(name, turn);
    return starting;
  }

  /** The run of a route under `routes`, for `carry`. */
  ofRoute(
    config: Config,
    route: RouteConfig,
    catalog: Catalog,
    wishes: Pick<RunWishes, "events" | "collect" | "fullRefresh">,
  ): Run {
    const { keeping } = this.#around;
    const kept = { store: keeping?.store, recorder: keeping?.recordRun };
    return runOf(config, route, catalog, { ...wishes, ...kept, trigger: "command" });
  }

  async carry(run: Run): Promise<RunSummary> {
    const finished = run.start();
    const { telemetry } = this.#around;
    const { pipeline, dryRun } = run.summary();
    // `increase` misses the first run of a series that appears with it.
    for (const status of dryRun ? [] : RUN_STATUSES)
      if (status !== "running") telemetry.runsEnded(pipeline, status, 0);
    let ended = 0;
    const isKept = (each: Run): boolean => each.summary().status === "running" || ++ended <= ENDED_KEPT;
    this.#recent = [run, ...this.#recent.filter(isKept)];
    const summary = await finished;
    const { id, status, counts, durationMs, error } = summary;
    if (!dryRun) telemetry.runsEnded(pipeline, status, 1);
    const level =
      status === "failed" || status === "halted" ? "error" : status === "succeeded" ? "info" : "warn";
    const fields = { route: pipeline, run: id, status, records: counts, duration_ms: durationMs };
    const message = `${dryRun ? "dry run" : "run"} ${status}${error ? `: ${error.message}` : ""}`;
    telemetry.log.write(level, message, fields);
    return summary;
  }

  /** Starts no more, and cancels the pipelines that are running. */
  stop(): void {
    if (this.#isStopped) return;
    this.#isClosed = this.#isStopped = true;
    for (const run of this.#recent) if (this.#busy.has(run.route.name)) run.cancel();
  }

  /** Gives up on their batches in flight. */
  abandon(): void {
    for (const { route } of this.#recent) if (this.#busy.has(route.name)) route.abandon();
  }

  /** Starts no more, and waits for the pipelines that are running. */
  async close(): Promise<void> {
    this.#isClosed = true;
    await Promise.all([...this.#busy.values()].map(({ over }) => over));
  }

  async #start(name: string, { params, ...request }: RunRequest, startedBy: string | null): Promise<Run> {
    const { current, keeping, telemetry } = this.#around;
    const { config: whole } = await current();
    const config = pipelineNamed(whole, name).configure(whole, { params });
    const catalog = await loadContracts(config);
    if (this.#isClosed) throw new WeirError("unavailable", "Weir is stopping, and starts no more runs.");
    const track = request.dryRun ? undefined : this.#trackOf(name);
    const run = runOf(config, config.routes[0], catalog, {
      ...{ ...request, trigger: "api", startedBy, events: track?.events ?? NO_EVENTS },
      // `weir serve` has a store though the file names none, and `weir run` would not find a watermark there.
      store: config.store && keeping?.store,
      recorder: keeping?.recordRun,
    });
    if (track) track.route = run.route;
    void this.carry(run).then(() => track && run.route.complete && endBreaches(track, run.breaches));
    telemetry.log.write("info", `${request.dryRun ? "dry run" : "run"} started`, {
      route: name,
      run: run.summary().id,
    });
    return run;
  }

  #trackOf(name: string): Track {
    const { telemetry, notices, keeping } = this.#around;
    let track = this.#tracks.get(name);
    if (!track) {
      const events = telemetry.forRoute(name, (change) => notices.tell(name, change));
      track = { events: keeping?.recorder.tap(name, events) ?? events, breaches: [] };
      this.#tracks.set(name, track);
    }
    return track;
  }
}

/** A breach lasts until a run is without it. */
function endBreaches(track: Track, now: readonly BreachChange[]): void {
  const keyOf = ({ contract, breach }: BreachChange): string => `${contract.name} ${idOf(breach)}`;
  for (const change of track.breaches) {
    if (!now.some((each) => keyOf(each) === keyOf(change)))
      track.events.breach({ ...change, started: false, at: Date.now() });
  }
  track.breaches = now;
}
