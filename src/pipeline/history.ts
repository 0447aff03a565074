// How a run gets into a store's history.

import type { StoreOptions } from "../store/options.js";
import type { Store } from "../store/store.js";
import type { Log } from "../telemetry/log.js";
import { PACE, type Pace, record } from "./history/recording.js";
import { StoredRuns } from "./history/stored-runs.js";
import type { RunRecorder } from "./summary.js";

/** A store that is down never fails a run, and holds up its end for a few seconds at most. */
export function runRecorder(
  store: Store,
  { retention }: Pick<StoreOptions, "retention">,
  log: Pick<Log, "write">,
  pace: Pace = PACE,
): RunRecorder {
  const runs = new StoredRuns(store.records);
  return (progress, ended, cancel) => {
    const { id, pipeline } = progress();
    const warn = (message: string) => log.write("warn", message, { pipeline, run: id });
    // What a short run leaves undone falls to the next. A store that fails here fails the record too, which says so.
    runs.prune(pace.now() - retention.runs).catch(() => {});
    return record(runs, { progress, ended, cancel }, pace, warn);
  };
}
