import type { ContractWatch } from "../quality/contract-watch.js";
import type { BreachChange } from "../quality/events.js";
import { reportOf, violationKey } from "../quality/report.js";
import { breachesIn, idOf } from "../quality/thresholds.js";
import { ViolationCounts } from "../quality/violation-counts.js";
import type { DeadLetterReason, Outcome } from "../value/outcome.js";
import { RefusalCounts } from "./refusal-counts.js";
import type { ContractQuality, RunSummary } from "./summary.js";
import { thresholdResults } from "./threshold-results.js";

/** Adds up a run's outcomes. Its size follows the contracts, and not the number of records. */
export class RunTally {
  readonly refusals = new RefusalCounts();
  readonly #counts = { read: 0, delivered: 0, filtered: 0, rejected: 0, warned: 0 };
  readonly #rejectedBy: Partial<Record<DeadLetterReason, number>> = {};
  readonly #violations = new ViolationCounts();

  add(outcomes: readonly Outcome[]): void {
    const counts = this.#counts;
    counts.read += outcomes.length;
    for (let row = 0; row < outcomes.length; row++) {
      const { kind, deadLetter, findings } = outcomes[row] as Outcome;
      if (findings.length > 0) this.#violations.add(findings);
      if (kind === "warned") counts.warned++;
      if (deadLetter !== undefined) {
        counts.rejected++;
        if (deadLetter === "rejected_by_sink") this.refusals.add(findings);
        this.#rejectedBy[deadLetter] = (this.#rejectedBy[deadLetter] ?? 0) + 1;
      } else if (kind === "filtered") counts.filtered++;
      else counts.delivered++;
    }
  }

  get isAllRejected(): boolean {
    const { read, rejected } = this.#counts;
    return read > 0 && rejected === read;
  }

  get figures(): Pick<RunSummary, "counts" | "rejectedBy" | "topViolations"> {
    const violations = new Map(this.#violations.kinds.map((kind) => [violationKey(kind), kind.count]));
    return {
      counts: { ...this.#counts },
      rejectedBy: { ...this.#rejectedBy },
      topViolations: reportOf(violations, []).topViolations,
    };
  }
}

export function qualityOf(watch: ContractWatch): ContractQuality {
  const { leading, thresholds } = watch.plan;
  const counts = watch.wholeRun();
  return {
    contract: leading.name,
    version: leading.version,
    report: reportOf(counts, breachesIn(counts, thresholds)),
    thresholds: thresholdResults(leading.definition, counts),
  };
}

/** Those of the whole run, and those of the window that halted it, which the whole run may be within. */
export function breachesOf(watch: ContractWatch): BreachChange[] {
  const { leading: contract, mode } = watch.plan;
  const { report } = qualityOf(watch);
  const halting = (watch.breaker.trip?.breaches ?? []).filter(
    (breach) => !report.breaches.some((each) => idOf(each) === idOf(breach)),
  );
  return [...report.breaches, ...halting].map((breach) => ({
    started: true,
    breach,
    contract,
    mode,
    paused: false,
    report,
    at: Date.now(),
  }));
}
