// `weir run` as a job: one run after the other, with no port, and words for a person on standard error.

import { loadContracts } from "../../config/judges.js";
import { runAlone } from "../../config/pipelines/run-alone.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Run } from "../../pipeline/run.js";
import { Shutdown } from "../../server/shutdown.js";
import { type ExitStatus, tell, tellWarnings } from "../command.js";
import type { Configuration } from "../configure.js";
import type { RunFlags, Signals } from "../run.js";
import { chooseJobs, type Job } from "./choose.js";
import { printLetters } from "./print-letters.js";
import { EXIT_STATUSES, printRun } from "./report.js";
import { Terminal } from "./terminal.js";

export async function runPipelines(
  { config: whole, withContracts }: Configuration,
  names: readonly string[],
  flags: RunFlags,
  signals: Signals,
): Promise<ExitStatus> {
  const { jobs, refused } = chooseJobs(whole, names, flags);
  for (const { message } of refused) tell(message);
  let current: Run | undefined;
  const cancel = (): void => current?.cancel();
  const shutdown = new Shutdown(whole.shutdown_timeout, { stop: cancel, abandon: cancel });
  signals.stop = () => (current ? shutdown.ask() : process.exit(2));

  async function runJob({ config }: Job): Promise<Run> {
    // The contract of a route from flags may be a file anywhere.
    const catalog =
      flags.contract === undefined ? await loadContracts(config) : (await withContracts()).catalog;
    if (whole.log.level === "info" || whole.log.level === "warn") tellWarnings(catalog.warnings);
    const terminal = new Terminal(config.routes[0].name, whole.log.level);
    const { dryRun, fullRefresh } = flags;
    const limit = flags.limit === undefined ? undefined : Number(flags.limit);
    const wishes = {
      trigger: "command",
      events: terminal.events,
      collect: printLetters,
      dryRun,
      fullRefresh,
      limit,
    } as const;
    const running = runAlone(config, catalog, wishes, (run) => {
      current = run;
    });
    const run = await shutdown.within(running).finally(() => terminal.clear());
    if (flags.json || whole.log.level !== "silent" || dryRun) printRun(run, flags.json ?? false);
    else if (run.summary().error) tell(run.summary().error?.message);
    if (run.failure !== undefined && !(run.failure instanceof WeirError)) throw run.failure;
    return run;
  }

  const statuses: ExitStatus[] = [refused.length > 0 ? 2 : 0];
  const complete = new Set<Job>();
  for (const job of jobs) {
    const nameOf = ({ config }: Job): string => config.routes[0].name;
    const lacking = job.feeders.find((feeder) => !complete.has(feeder));
    if (shutdown.signal.aborted) return 2;
    if (lacking) {
      tell(
        `${nameOf(job)} was not run: it reads what ${nameOf(lacking)} writes, which ${flags.dryRun ? "a dry run does not" : "did not finish"}`,
      );
      continue;
    }
    try {
      const { status } = (await runJob(job)).summary();
      statuses.push(EXIT_STATUSES[status]);
      if ((status === "succeeded" || status === "breached") && !flags.dryRun) complete.add(job);
    } catch (error) {
      if (!(error instanceof WeirError)) throw error;
      tell(error.message);
      statuses.push(2);
    }
    current = undefined;
  }
  return Math.max(...statuses) as ExitStatus;
}
