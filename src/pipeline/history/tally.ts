// Runs summed by pipeline and day, so that statistics read a row for each day and none for each run.

import type { RunCounts } from "../summary.js";
import { KEPT_STATUSES, type KeptStatus, type RunBrief } from "./record.js";

export const DAY_MS = 86_400_000;

export interface Tally {
  /** Without dry runs, as is all but `dryRuns`. */
  readonly statuses: Readonly<Record<KeptStatus, number>>;
  readonly dryRuns: number;
  readonly counts: RunCounts;
  /** Of the runs that reached the end of their source. One that was cut short says nothing of how long it takes. */
  readonly timed: { readonly runs: number; readonly totalMs: number; readonly longestMs: number };
}

export interface DayTally extends Tally {
  readonly weir: 1;
  /** Of the runs' start, in UTC. */
  readonly day: string;
  readonly pipeline: string;
  readonly team: string | null;
}

export const dayOf = (time: number): string => new Date(time).toISOString().slice(0, 10);

export const NO_RUNS: Tally = {
  statuses: Object.fromEntries(KEPT_STATUSES.map((status) => [status, 0])) as Tally["statuses"],
  dryRuns: 0,
  counts: { read: 0, delivered: 0, filtered: 0, rejected: 0, warned: 0 },
  timed: { runs: 0, totalMs: 0, longestMs: 0 },
};

export function tallyOf(run: RunBrief): DayTally {
  const { pipeline, team, status, counts, startedAt, durationMs: ms } = run;
  const empty = { weir: 1 as const, day: dayOf(Date.parse(startedAt)), pipeline, team, ...NO_RUNS };
  if (run.dryRun) return { ...empty, dryRuns: 1 };
  const whole = status === "succeeded" || status === "breached";
  const timed = whole ? { runs: 1, totalMs: ms, longestMs: ms } : NO_RUNS.timed;
  return { ...empty, statuses: { ...NO_RUNS.statuses, [status]: 1 }, counts, timed };
}

/** With `sign` -1 it takes back a run that was thought interrupted, which has no time to take back. */
export function sumOf(one: Tally, other: Tally, sign: 1 | -1 = 1): Tally {
  const added = <Key extends string>(a: Readonly<Record<Key, number>>, b: Readonly<Record<Key, number>>) =>
    Object.fromEntries((Object.keys(a) as Key[]).map((key) => [key, a[key] + sign * b[key]])) as typeof a;
  return {
    statuses: added(one.statuses, other.statuses),
    dryRuns: one.dryRuns + sign * other.dryRuns,
    counts: added(one.counts, other.counts),
    timed: {
      ...added(one.timed, other.timed),
      longestMs: Math.max(one.timed.longestMs, other.timed.longestMs),
    },
  };
}
