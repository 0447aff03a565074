import type { Readings } from "../quality/readings.js";
import type { Batch, SourceMessage } from "../transport/ports.js";
import type { Blockages } from "./blockages.js";
import type { Judge, Verdict } from "./judge.js";
import type { Fetched } from "./schema-fetcher.js";

const MOST_REMEMBERED = 1000;

/**
 * Decides which rejected messages are held in their place instead of being dead-lettered:
 * all of them under `on_violation: halt`, and for a while those of an unknown version.
 * A message whose schema the registry cannot give now is held too, with no verdict.
 */
export class Holds {
  readonly #blockages: Blockages;
  /** When each unknown version was first met. Its later messages wait only for what is left of its time. */
  readonly #unknownSince = new Map<string, number>();

  constructor(blockages: Blockages) {
    this.#blockages = blockages;
  }

  /** The verdicts on a batch, up to its first message that is held. */
  judgeUntilHeld(
    judge: Judge,
    { origin, messages }: Batch,
    now: number,
    readings: Readings,
    fetched?: Fetched,
  ): Verdict[] {
    const verdicts: Verdict[] = [];
    for (let index = 0; index < messages.length; index++) {
      const message = messages[index] as SourceMessage;
      readings.nextRow();
      if (index === fetched?.blocked?.index) {
        const { error } = fetched.blocked;
        const blockage = {
          origin,
          position: message.position,
          cause: error.message,
          error,
          halts: !error.retryable,
          skippable: true,
        };
        if (index === 0 && this.#blockages.note(blockage).skipped)
          verdicts.push(judge.skipped(error.message));
        break;
      }
      const verdict = judge.judge(message, now, readings, fetched?.schemas);
      const hold = verdict.deadLetter === undefined ? undefined : this.#holdOf(judge, verdict, now);
      if (hold !== undefined) {
        // What comes before it is delivered first. It then leads the next batch.
        if (index > 0) break;
        const cause = `${verdict.deadLetter}: ${summaryOf(verdict)}`;
        const blockage = {
          origin,
          position: message.position,
          cause,
          halts: hold === "halt",
          skippable: true,
        };
        if (!this.#blockages.note(blockage).skipped) break;
      }
      verdicts.push(verdict);
    }
    return verdicts;
  }

  #holdOf({ policy }: Judge, verdict: Verdict, now: number): "wait" | "halt" | undefined {
    if (verdict.deadLetter === "unknown_version" && policy.unknownVersionWaitMs > 0) {
      const since = this.#firstMet(`${verdict.contract.name} ${verdict.findings[0]?.actual}`, now);
      if (now - since < policy.unknownVersionWaitMs) return "wait";
    }
    return policy.onViolation === "halt" ? "halt" : undefined;
  }

  #firstMet(version: string, now: number): number {
    const since = this.#unknownSince.get(version) ?? now;
    this.#unknownSince.set(version, since);
    const [oldest] = this.#unknownSince.keys();
    if (this.#unknownSince.size > MOST_REMEMBERED && oldest !== undefined) this.#unknownSince.delete(oldest);
    return since;
  }
}

/** In the contract's words alone, since it reaches logs and the API. */
function summaryOf({ findings }: Verdict): string {
  const errors = findings.filter(({ severity }) => severity === "error");
  return [...new Set(errors.map(({ rule, code, label }) => rule ?? `${code} at ${label}`))]
    .slice(0, 5)
    .join(", ");
}
