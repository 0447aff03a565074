import { DAY_MS, type DayTally, dayOf, NO_RUNS, sumOf, type Tally } from "../pipeline/history/tally.js";
import type { RunStats, Stats } from "./shapes/runs.js";

function statsOf(tallies: readonly Tally[]): Stats {
  const { statuses, dryRuns, counts, timed } = tallies.reduce((sum, each) => sumOf(sum, each), NO_RUNS);
  const runs = Object.values(statuses).reduce((sum, each) => sum + each, 0);
  const decided = runs - statuses.running - statuses.stopped;
  return {
    ...{ runs, dryRuns, statuses, counts, successRate: decided > 0 ? statuses.succeeded / decided : null },
    meanDurationMs: timed.runs > 0 ? Math.round(timed.totalMs / timed.runs) : null,
    longestDurationMs: timed.runs > 0 ? timed.longestMs : null,
  };
}

/** For `length` days, from that of `since` on. */
export function runStatsOf(tallies: readonly DayTally[], since: number, length: number): RunStats {
  const days = Array.from({ length }, (_, index) => dayOf(since + index * DAY_MS));
  const within = tallies.filter(({ day }) => days.includes(day));
  const names = [...new Set(within.map(({ pipeline }) => pipeline))].sort();
  return {
    overall: statsOf(within),
    pipelines: names.map((pipeline) => ({
      pipeline,
      ...statsOf(within.filter((each) => each.pipeline === pipeline)),
    })),
    days: days.map((day) => ({ day, ...statsOf(within.filter((each) => each.day === day)) })),
  };
}
