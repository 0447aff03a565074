import { WeirError } from "../../errors/weir-error.js";
import type { RunListener } from "../../server/crew.js";
import type { Reloadable } from "../../server/reloader.js";
import { Sidecar } from "../../server/sidecar.js";
import type { ExitStatus } from "../command.js";
import type { RunFlags, Signals } from "../run.js";

export async function runRoutes(loaded: Reloadable, flags: RunFlags, signals: Signals): Promise<ExitStatus> {
  const { routes, log, choosesPort } = loaded.config;
  const afterwards: (() => void)[] = [];
  let status: ExitStatus = 0;

  async function listen(): Promise<RunListener> {
    const [report, { printLetters }] = await Promise.all([
      import("./report.js"),
      import("./print-letters.js"),
    ]);
    // A sidecar's standard error is a log, which has a line for the run.
    const isJob = log.level !== "silent" && (flags.untilIdle || routes.every(({ isRun }) => isRun));
    return {
      collect: printLetters,
      fullRefresh: flags.fullRefresh,
      ended(summary, refusals) {
        status = Math.max(status, report.EXIT_STATUSES[summary.status]) as ExitStatus;
        // A failure is thrown, and so printed last.
        const shown = summary.status === "failed" ? { ...summary, error: null } : summary;
        if (flags.json) report.printJson(summary);
        else if (isJob) afterwards.push(() => report.printSummary(shown, refusals));
      },
    };
  }

  const listener = routes.some(({ isRun }) => isRun) ? await listen() : {};
  const sidecar = await Sidecar.create(loaded, flags.untilIdle ?? false, listener);
  let signalled = false;
  signals.stop = () => {
    signalled = true;
    sidecar.stop();
  };
  signals.reload = () => sidecar.reload();
  // Jobs can then run beside a sidecar, and beside each other.
  if (routes.every(({ isRun }) => isRun) && !choosesPort) sidecar.announce();
  else await sidecar.start();
  const ending = await sidecar.run().finally(() => afterwards.map((print) => print()));
  // A job must not look complete.
  if (signalled && flags.untilIdle)
    throw new WeirError("unavailable", "stopped by a signal before the sources were drained");
  return Math.max(status, ending === "halted" ? 1 : 0) as ExitStatus;
}
