import type { Change } from "../../store/change.js";
import type { Key } from "../../store/keys.js";
import { defineKind, type Page, type PageQuery } from "../../store/kind.js";
import type { Records } from "../../store/records.js";
import { briefOf, type KeptStatus, type RunBrief, type RunRecord } from "./record.js";
import { DAY_MS, type DayTally, dayOf, NO_RUNS, sumOf, tallyOf } from "./tally.js";

const PRUNED_AT_ONCE = 25;
/** A run that has been silent for this long is taken for dead. It leaves room for clocks that differ. */
export const SILENCE_MS = 60_000;
/** In an index's key, for any pipeline or any status. Neither can have this name. */
const ANY = "*";

const RUNS = defineKind<RunRecord>("run");
/** Each run is here four times, so that every filter of a list is one range of keys. */
const INDEX = defineKind<RunBrief>("runindex");
/** The runs that are over. */
const DAYS = defineKind<DayTally>("runday");

export interface RunQuery extends PageQuery {
  readonly pipeline?: string | undefined;
  readonly status?: KeptStatus | undefined;
  readonly team?: string | undefined;
  readonly dryRun?: boolean | undefined;
  /** Bounds on the start. `until` is not included. */
  readonly since?: number | undefined;
  readonly until?: number | undefined;
}

const indexKeys = ({ pipeline, status, startedAt, id }: RunBrief): Key[] =>
  [ANY, pipeline].flatMap((whose) => [ANY, status].map((which) => [whose, which, Date.parse(startedAt), id]));

/** Runs as records. A run, its index and its day's tally change together or not at all. */
export class StoredRuns {
  readonly #records: Records;

  constructor(records: Records) {
    this.#records = records;
  }

  get(id: string): Promise<RunRecord | undefined> {
    return this.#records.get(RUNS, [id]);
  }

  /** Newest first. */
  list(query: RunQuery = {}): Promise<Page<RunBrief>> {
    if (query.pipeline === ANY) return Promise.resolve({ items: [], next: null });
    const { pipeline = ANY, status = ANY, team, dryRun, since, until, limit, cursor } = query;
    const fits = (run: RunBrief) => (team ?? run.team) === run.team && (dryRun ?? run.dryRun) === run.dryRun;
    return this.#records.list(INDEX, {
      ...{ prefix: [pipeline, status], descending: true, limit, cursor },
      from: since === undefined ? undefined : [since],
      below: until === undefined ? undefined : [until],
      where: (team ?? dryRun) === undefined ? undefined : fits,
    });
  }

  /**
   * Marks as interrupted the runs that have gone silent, but for those that the caller knows to be alive, and gives
   * the others. If one was only cut off from the store, its next sign of life undoes that.
   */
  async running(now: number, alive: ReadonlySet<string> = new Set()): Promise<RunBrief[]> {
    const isDead = ({ id, status, seenAt }: RunBrief) =>
      status === "running" && now - seenAt > SILENCE_MS && !alive.has(id);
    const runs = await this.#records.all(INDEX, { prefix: [ANY, "running"], descending: true });
    for (const { id } of runs.filter(isDead))
      await this.#update(id, (run) => (run && isDead(run) ? { ...run, status: "interrupted" } : undefined));
    return runs.filter((run) => !isDead(run));
  }

  /** From the run's own process. Gives the run as it is stored, which tells if someone has asked for it to stop. */
  save(run: RunRecord): Promise<RunRecord | undefined> {
    return this.#update(run.id, (known) => {
      const cancelledBy = known?.cancelledBy ?? run.cancelledBy;
      if (!known || known.status === "running" || known.status === "interrupted")
        return { ...run, cancelledBy };
      // An end is final: a heartbeat may come late, and an end twice if the answer to it was lost.
      return cancelledBy === known.cancelledBy ? undefined : { ...known, cancelledBy };
    });
  }

  /** Leaves word for a run that goes on, in whichever process. */
  askToStop(id: string, by: string): Promise<RunRecord | undefined> {
    return this.#update(id, (run) =>
      run?.status === "running" ? { ...run, cancelledBy: run.cancelledBy ?? by } : undefined,
    );
  }

  /** From the day of `since` on. */
  days(since: number): Promise<DayTally[]> {
    return this.#records.all(DAYS, { from: [dayOf(since)] });
  }

  /** Stores what `revise` makes of the run as it is now, unless that is undefined. Gives the run as it is then. */
  #update(
    id: string,
    revise: (known: RunRecord | undefined) => RunRecord | undefined,
  ): Promise<RunRecord | undefined> {
    return this.#records.change(async (change) => {
      const known = await change.get(RUNS, [id]);
      const run = revise(known);
      if (!run) return known;
      if (known) await remove(change, known);
      change.put(RUNS, [id], run);
      for (const key of indexKeys(run)) change.put(INDEX, key, briefOf(run));
      if (known) await count(change, known, -1);
      await count(change, run, 1);
      return run;
    });
  }

  /** Removes whole days, so that the statistics agree with the list. A run that is alive stays, however old. */
  async prune(before: number): Promise<number> {
    const until = before - (before % DAY_MS);
    let removed = 0;
    for (let cursor: string | undefined; ; ) {
      const { items, next } = await this.list({ until, cursor, limit: PRUNED_AT_ONCE });
      const old = items.filter(({ seenAt, status }) => status !== "running" || seenAt < before);
      await this.#records.change(async (change) => {
        const keys = old.map(({ id }) => [id]);
        for (const run of await change.getAll(RUNS, keys)) if (run) await remove(change, run);
      });
      removed += old.length;
      if (next === null) break;
      cursor = next;
    }
    await this.#records.prune(DAYS, { below: [dayOf(until)] });
    return removed;
  }
}

async function remove(change: Change, run: RunRecord): Promise<void> {
  await change.getAll(INDEX, indexKeys(run));
  for (const key of indexKeys(run)) await change.remove(INDEX, key);
  await change.remove(RUNS, [run.id]);
}

async function count(change: Change, run: RunBrief, sign: 1 | -1): Promise<void> {
  if (run.status === "running") return;
  const tally = tallyOf(run);
  const key = [tally.day, tally.pipeline, tally.team ?? ""];
  change.put(DAYS, key, { ...tally, ...sumOf((await change.get(DAYS, key)) ?? NO_RUNS, tally, sign) });
}
