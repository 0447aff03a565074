import { WeirError } from "../errors/weir-error.js";
import type { Readings } from "../quality/readings.js";
import type { SourceMessage } from "../transport/ports.js";
import { untilAborted } from "../transport/until-aborted.js";
import type { Blockage, Blockages } from "./blockages.js";
import type { Flight } from "./flight.js";
import type { FunctionOutages } from "./function-outages.js";
import type { Judge, Verdict } from "./judge.js";
import type { Fetched } from "./schema-fetcher.js";

const MOST_REMEMBERED = 1000;

/** After this long, what is judged is delivered and the rest comes again. A stop or a rebalance waits for a batch. */
const MAX_SITTING_MS = 2000;

/** One batch while it is judged. */
interface Sitting {
  readonly judge: Judge;
  readonly flight: Flight;
  readonly now: number;
  readonly fetched: Fetched | undefined;
  readonly verdicts: Verdict[];
  /** Set where a user's function may take its time. */
  readonly until: number | undefined;
}

type Hold = Pick<Blockage, "cause" | "halts" | "error">;

/**
 * Decides which rejected messages are held in their place instead of being dead-lettered:
 * all of them under `on_violation: halt`, and for a while those of an unknown version.
 * A message that can get no verdict, as when the registry or a user's function has no answer now, is held too.
 */
export class Holds {
  readonly #blockages: Blockages;
  readonly #outages: FunctionOutages;
  /** When each unknown version was first met. Its later messages wait only for what is left of its time. */
  readonly #unknownSince = new Map<string, number>();

  constructor(blockages: Blockages, outages: FunctionOutages) {
    this.#outages = outages;
    this.#blockages = blockages;
  }

  /** The verdicts on a batch, up to its first message that is held. A promise, if a user's function gives one. */
  verdictsOn(judge: Judge, flight: Flight, now: number, fetched?: Fetched): Verdict[] | Promise<Verdict[]> {
    const until = judge.isStaged ? performance.now() + MAX_SITTING_MS : undefined;
    const sitting: Sitting = { judge, flight, now, fetched, verdicts: [], until };
    const later = this.#judgeOn(sitting, undefined);
    if (later) return this.#waitFor(later, sitting);
    this.#outages.answered(flight.batch.origin);
    return sitting.verdicts;
  }

  /** Goes on until the batch is judged, a message is held, or a verdict must be waited for, which it then gives. */
  #judgeOn(sitting: Sitting, awaited: Verdict | WeirError | undefined): Promise<Verdict> | undefined {
    const { judge, flight, now, fetched, verdicts, until } = sitting;
    const { origin, messages } = flight.batch;
    const { readings } = flight;
    for (
      let index = verdicts.length, verdict = awaited;
      index < messages.length;
      index++, verdict = undefined
    ) {
      const message = messages[index] as SourceMessage;
      if (verdict === undefined) {
        readings.nextRow();
        verdict =
          index === fetched?.blocked?.index
            ? fetched.blocked.error
            : tryJudging(judge, message, now, readings, fetched);
      }
      if (!(verdict instanceof WeirError) && verdict.later) return verdict.later;
      const hold = verdict instanceof WeirError ? holdFor(verdict) : this.#holdOf(judge, verdict, now);
      if (hold !== undefined) {
        // What comes before it is delivered first. It then leads the next batch.
        if (index > 0) break;
        if (!this.#blockages.note({ ...hold, origin, position: message.position, skippable: true }).skipped)
          break;
      }
      verdicts.push(verdict instanceof WeirError ? judge.skipped(verdict.message) : verdict);
      if (until !== undefined && performance.now() > until) break;
    }
    return undefined;
  }

  /** One at a time, so that a function sees an origin's records in their order. */
  async #waitFor(first: Promise<Verdict>, sitting: Sitting): Promise<Verdict[]> {
    const { flight, verdicts } = sitting;
    const { origin } = flight.batch;
    this.#blockages.retake(origin, flight.message(verdicts.length).position);
    for (let later: Promise<Verdict> | undefined = first; later; ) {
      const verdict = await untilAborted(later, flight.signal).catch(outageOrBug);
      if (flight.signal.aborted) break;
      later = this.#judgeOn(sitting, verdict);
      if (!(verdict instanceof WeirError)) this.#outages.answered(origin);
      else if (verdict.retryable && verdicts.length === 0) await this.#outages.waitOut(flight, verdict);
    }
    return verdicts;
  }

  #holdOf({ policy }: Judge, verdict: Verdict, now: number): Hold | undefined {
    if (verdict.deadLetter === undefined) return undefined;
    if (verdict.deadLetter === "unknown_version" && policy.unknownVersionWaitMs > 0) {
      const since = this.#firstMet(`${verdict.contract.name} ${verdict.findings[0]?.actual}`, now);
      if (now - since < policy.unknownVersionWaitMs) return heldFor(verdict, false);
    }
    return policy.onViolation === "halt" ? heldFor(verdict, true) : undefined;
  }

  #firstMet(version: string, now: number): number {
    const since = this.#unknownSince.get(version) ?? now;
    this.#unknownSince.set(version, since);
    const [oldest] = this.#unknownSince.keys();
    if (this.#unknownSince.size > MOST_REMEMBERED && oldest !== undefined) this.#unknownSince.delete(oldest);
    return since;
  }
}

const holdFor = (error: WeirError): Hold => ({ cause: error.message, error, halts: !error.retryable });
const heldFor = (verdict: Verdict, halts: boolean): Hold => ({
  cause: `${verdict.deadLetter}: ${summaryOf(verdict)}`,
  halts,
});

/** A fault in judging one message holds that message in plain sight, where an operator can skip it. */
function tryJudging(
  judge: Judge,
  message: SourceMessage,
  now: number,
  readings: Readings,
  fetched: Fetched | undefined,
): Verdict | WeirError {
  try {
    return judge.judge(message, now, readings, fetched?.schemas);
  } catch (cause) {
    return bugOf(cause);
  }
}

const outageOrBug = (cause: unknown): WeirError =>
  cause instanceof WeirError && cause.retryable ? cause : bugOf(cause);

function bugOf(cause: unknown): WeirError {
  // Its text could quote the message.
  const where = String((cause as Error)?.stack).match(/^\s+(at .*)$/m)?.[1] ?? "";
  const message = `judging a message failed, which is a bug: ${(cause as Error)?.name} ${where}`;
  return new WeirError("invalid_input", message, { cause });
}

/** In the contract's words alone, since it reaches logs and the API. */
function summaryOf({ findings }: Verdict): string {
  const errors = findings.filter(({ severity }) => severity === "error");
  return [...new Set(errors.map(({ rule, code, label }) => rule ?? `${code} at ${label}`))]
    .slice(0, 5)
    .join(", ");
}
