import type { RunRecorder } from "../pipeline/summary.js";
import { Recorder } from "../publishing/recorder.js";
import type { StoreOptions } from "../store/options.js";
import { type OpenOptions, openStore, type Store } from "../store/store.js";
import type { Log } from "../telemetry/log.js";

/** How long a stop waits for the store to take the last counts. */
const LAST_SAVE_MS = 3000;

/** A process's store, and what writes its history there. */
export interface Keeping {
  readonly store: Store;
  readonly recorder: Recorder;
  readonly recordRun: RunRecorder;
  close(): Promise<void>;
}

export function keep(options: StoreOptions, log: Pick<Log, "write">, opening?: OpenOptions): Keeping {
  const store = openStore(options.address, opening);
  const recorder = new Recorder(store, options, log);
  const recordRun: RunRecorder = async (...run) =>
    (await import("../pipeline/history.js")).runRecorder(store, options, log)(...run);
  return { store, recorder, recordRun, close: () => recorder.close(LAST_SAVE_MS).then(() => store.close()) };
}
