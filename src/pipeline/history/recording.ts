import { setTimeout } from "node:timers/promises";
import { messageOf } from "../../errors/weir-error.js";
import { sleep } from "../../transport/backoff.js";
import type { RunSummary } from "../summary.js";
import { recordOf } from "./record.js";
import type { StoredRuns } from "./stored-runs.js";

/** For how long a process that lives on offers a run's end to a store that is down. */
const PERSISTENCE_MS = 3_600_000;

export interface Pace {
  readonly heartbeatMs: number;
  /** How long a run that has ended waits for the store. */
  readonly patienceMs: number;
  now(): number;
}

export const PACE: Pace = { heartbeatMs: 5000, patienceMs: 3000, now: Date.now };

export interface LiveRun {
  progress(): RunSummary;
  readonly ended: Promise<RunSummary>;
  cancel(): void;
}

/**
 * Saves a run at its start, at each heartbeat and at its end. Resolves, and never rejects, once the end has been
 * tried or patience has run out. Nothing that is left then keeps the process alive.
 */
export async function record(
  runs: StoredRuns,
  live: LiveRun,
  { heartbeatMs, patienceMs, now }: Pace,
  warn: (message: string) => void,
): Promise<void> {
  const [over, tried] = [new AbortController(), new AbortController()];
  let last: RunSummary | undefined;
  let [hasWarned, hasCancelled, isSaved] = [false, false, false];

  function complain(cause: string): void {
    if (!hasWarned) warn(`the run is not in the history yet: ${cause}`);
    hasWarned = true;
  }

  async function save(summary: () => RunSummary): Promise<boolean> {
    try {
      const stored = await runs.save(recordOf(summary(), now()));
      if (stored?.cancelledBy && !hasCancelled && !last) live.cancel();
      hasCancelled ||= Boolean(stored?.cancelledBy);
      return true;
    } catch (error) {
      complain(messageOf(error));
      return false;
    }
  }

  const rest = (signal?: AbortSignal) => setTimeout(heartbeatMs, 0, { signal, ref: false }).catch(() => {});

  async function keepSaving(): Promise<void> {
    while (!last) {
      await save(live.progress);
      await rest(over.signal);
    }
    const [end, endedAt] = [last, now()];
    isSaved = await save(() => end);
    tried.abort();
    while (!isSaved && now() - endedAt < PERSISTENCE_MS) {
      await rest();
      isSaved = await save(() => end);
    }
  }

  void keepSaving();
  last = await live.ended;
  over.abort();
  await sleep(patienceMs, tried.signal);
  if (!isSaved) complain("the store is slow to answer");
}
