import { briefOf, type RunBrief, type RunRecord, recordOf } from "../pipeline/history/record.js";
import { PACE, record } from "../pipeline/history/recording.js";
import { type RunQuery, StoredRuns } from "../pipeline/history/stored-runs.js";
import { DAY_MS, type DayTally, dayOf, tallyOf } from "../pipeline/history/tally.js";
import type { RunHandle } from "../pipeline/summary.js";
import type { Page } from "../store/kind.js";
import { openStore } from "../store/store.js";
import { type Caller, mayUse } from "./caller.js";
import type { Host } from "./host.js";
import { Refusal } from "./problem.js";

const PRUNE_MS = 3_600_000;
/** Memory must not grow with a server's age. */
const KEPT_WITHOUT_A_STORE_MS = 7 * DAY_MS;

/** The runs in the store, and this process's own, of which it knows more and sooner. */
export class RunBoard {
  readonly #host: Host;
  readonly #runs: StoredRuns;
  readonly #cancelledBy = new WeakMap<RunHandle, string>();
  /** Those whose end has been saved from here. */
  readonly #settled = new WeakSet<RunHandle>();
  #prunedAt = 0;

  constructor({ host }: { readonly host: Host }) {
    this.#host = host;
    this.#runs = new StoredRuns((host.store ?? openStore("memory:")).records);
  }

  /** This process's, newest first. It needs no store. */
  own(): RunRecord[] {
    return this.#handles().map((handle) => this.recordOf(handle));
  }

  recordOf(handle: RunHandle): RunRecord {
    return { ...recordOf(handle.summary(), Date.now()), cancelledBy: this.#cancelledBy.get(handle) ?? null };
  }

  /** Nothing else records a dry run, or any run without a store, and the process remembers only its last few. */
  follow(handle: RunHandle): void {
    const { id, pipeline, dryRun } = handle.summary();
    if (this.#host.store && !dryRun) return;
    const live = { progress: () => handle.summary(), ended: handle.finished, cancel: () => handle.cancel() };
    const warn = (message: string) => this.#host.telemetry.log.write("warn", message, { pipeline, run: id });
    void record(this.#runs, live, PACE, warn);
  }

  async named(id: string, caller: Caller): Promise<RunRecord> {
    const own = this.own().find((run) => run.id === id);
    if (!own) await this.running();
    const run = own ?? (await this.#runs.get(id));
    if (run && mayUse(caller, run.team)) return run;
    throw new Refusal("not_found", "there is no run with this id");
  }

  /** Newest first. */
  async list(query: RunQuery): Promise<Page<RunBrief>> {
    await this.running();
    return this.stored(query);
  }

  /** As `list`, for a caller that has just asked what is running. */
  async stored(query: RunQuery): Promise<Page<RunBrief>> {
    const { items, next } = await this.#runs.list(query);
    return { items: this.#freshest(items), next };
  }

  /** From the day of `since` on. A day and a pipeline may come more than once. */
  async days(since: number): Promise<DayTally[]> {
    const running = (await this.running()).map(tallyOf).filter(({ day }) => day >= dayOf(since));
    return [...(await this.#runs.days(since)), ...running];
  }

  /** In any process. It first brings the store up to date: with this process's runs, the dead, and the retention. */
  async running(): Promise<RunBrief[]> {
    const now = Date.now();
    const handles = this.#handles();
    await Promise.all(handles.map((handle) => this.#save(handle)));
    if (now - this.#prunedAt > PRUNE_MS) {
      this.#prunedAt = now;
      const keptMs = this.#host.current().config.store?.retention.runs ?? KEPT_WITHOUT_A_STORE_MS;
      this.#runs.prune(now - keptMs).catch(() => {});
    }
    const alive = new Set(handles.map((handle) => handle.summary().id));
    return this.#freshest(await this.#runs.running(now, alive));
  }

  /** A run in another process learns of it through the store, at its next heartbeat. */
  async cancel({ id }: RunRecord, by: string): Promise<RunRecord | undefined> {
    const handle = this.#handles().find((each) => each.summary().id === id);
    if (!handle) return this.#runs.askToStop(id, by);
    // A second cancel would give up on the batches in flight.
    if (this.#cancelledBy.has(handle)) return this.recordOf(handle);
    this.#cancelledBy.set(handle, by);
    handle.cancel();
    // The store learns who it was only at the end: before that, the run would take it for a second request.
    handle.finished.then(() => this.#save(handle)).catch(() => {});
    return this.recordOf(handle);
  }

  #handles(): readonly RunHandle[] {
    return this.#host.pipelines?.recent() ?? [];
  }

  /** So that a list never lags behind what a request for one run has told. Heartbeats are the recorder's job. */
  async #save(handle: RunHandle): Promise<void> {
    if (this.#settled.has(handle)) return;
    const run = this.recordOf(handle);
    const isOver = run.status !== "running";
    if (isOver || (await this.#runs.get(run.id))?.status !== "running")
      await this.#runs.save(isOver ? run : { ...run, cancelledBy: null });
    if (isOver) this.#settled.add(handle);
  }

  /** Each keeps the status by which it was found and is counted. */
  #freshest(runs: readonly RunBrief[]): RunBrief[] {
    const own = new Map(this.own().map((run) => [run.id, run]));
    return runs.map((run) => {
      const fresh = own.get(run.id);
      if (fresh?.status !== run.status) return run;
      return { ...briefOf(fresh), cancelledBy: fresh.cancelledBy ?? run.cancelledBy };
    });
  }
}
