import { WeirError } from "../errors/weir-error.js";
import type { RunSummary } from "./summary.js";

interface Facts {
  /** What was thrown, if anything was. */
  readonly failure: unknown;
  /** The bad data that ended it, if any did. */
  readonly haltedBy: string | undefined;
  readonly isComplete: boolean;
  /** The sinks that had only staged what they confirmed. */
  readonly staging: readonly string[];
  /** The sink that was not replaced, because every record was rejected. */
  readonly spared: string | undefined;
}

export function endingOf(summary: RunSummary, facts: Facts): Pick<RunSummary, "status" | "error"> {
  const { failure, haltedBy, isComplete, staging, spared } = facts;
  const isLost = !isComplete && staging.length > 0 && summary.counts.read > 0;
  const ending = (
    status: RunSummary["status"],
    code: NonNullable<RunSummary["error"]>["code"],
    cause: string,
  ) => {
    const message = isLost
      ? `${cause.replace(/\.$/, "")}. Nothing was published to ${staging.join(" or ")}`
      : cause;
    return { status, error: { code, message } };
  };
  if (failure instanceof WeirError) return ending("failed", failure.code, failure.message);
  // Its text could quote a record.
  if (failure !== undefined)
    return ending("failed", "internal", `Weir failed, and this is a bug: ${(failure as Error)?.name}`);
  if (haltedBy !== undefined) return ending("halted", "invalid_input", haltedBy);
  if (!isComplete) return ending("stopped", "unavailable", "stopped before the end of its source");
  if (spared !== undefined)
    return ending("halted", "invalid_input", `every record was rejected, so ${spared} was not replaced`);
  const isBreached = summary.quality.some(({ report }) => report.breaches.length > 0);
  return { status: isBreached ? "breached" : "succeeded", error: null };
}
