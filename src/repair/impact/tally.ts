import type { Verdict } from "../../route/judge.js";
import type { Batch, SourceMessage } from "../../transport/ports.js";
import type { Outcome } from "../../value/outcome.js";
import { causesOf } from "../causes.js";
import { Groups, type GroupValues } from "../groups.js";
import { type Letter, timeText } from "../letter.js";
import type { LetterView } from "../results.js";
import { Viewer } from "../viewer.js";
import type { Trial, Verdicts } from "./trial.js";

export type Example = Pick<LetterView, "source" | "errors" | "payload" | "payload_form" | "withheld">;

interface Side {
  readonly name: string;
  readonly versions: readonly string[];
  readonly rejected: number;
  /** Of the messages that were judged; null if there were none. */
  readonly rate: number | null;
  readonly warned: number;
}

export interface ImpactCause {
  readonly path: string | null;
  readonly code: string | null;
  readonly rule: string | null;
  /** The messages that have this cause under each contract. A message may have several. */
  readonly proposed: number;
  readonly today: number | null;
  /** Those of `proposed` that pass today. */
  readonly newly_rejected: number | null;
  readonly example: Example;
}

/** `--json` prints this as it is, so the names are public. What compares is null with nothing to compare with. */
export interface Impact {
  readonly judged: number;
  /** Tombstones that pass, events of other types, and what the route skips. */
  readonly skipped: number;
  readonly proposed: Side;
  readonly today: Side | null;
  readonly newly_rejected: number | null;
  readonly newly_accepted: number | null;
  readonly causes: readonly ImpactCause[];
  /** There were too many causes to keep, so their counts may be too low. */
  readonly approximate: boolean;
}

class Counts {
  rejected = 0;
  warned = 0;
  readonly causes = new Groups<Example>();
}

/** Counts a trial's verdicts, in bounded memory. */
export class Tally {
  readonly #trial: Trial;
  readonly #viewer: Viewer;
  readonly #proposed = new Counts();
  readonly #today = new Counts();
  readonly #newCauses = new Groups<undefined>();
  #judged = 0;
  #skipped = 0;
  #newlyRejected = 0;
  #newlyAccepted = 0;

  constructor(trial: Trial, showPii: boolean) {
    const { proposal } = trial;
    this.#trial = trial;
    this.#viewer = new Viewer({ policy: proposal.policy, catalog: trial.known }, proposal.limits, {
      showPii,
    });
  }

  /** The outcomes are a `Trial`'s. */
  add(batch: Batch, outcomes: readonly Outcome[]): void {
    for (const [index, { proposed, today }] of (outcomes as readonly Verdicts[]).entries()) {
      if (proposed === undefined) {
        this.#skipped++;
        continue;
      }
      this.#judged++;
      const causes = this.#count(this.#proposed, proposed, batch, index);
      if (today === undefined) continue;
      const passesToday = this.#count(this.#today, today, batch, index) === undefined;
      if (causes && passesToday) {
        this.#newlyRejected++;
        this.#newCauses.add(causes, null, () => undefined);
      } else if (!causes && !passesToday) this.#newlyAccepted++;
    }
  }

  result(): Impact {
    const { todays } = this.#trial;
    const compared = <T>(value: T): T | null => (todays.length > 0 ? value : null);
    const byCause = <T>(groups: Groups<T>) =>
      new Map(groups.list(this.#judged).map((group) => [JSON.stringify(group.values), group]));
    const [proposed, today] = [byCause(this.#proposed.causes), byCause(this.#today.causes)];
    const fresh = byCause(this.#newCauses);
    const causes = [...proposed, ...[...today].filter(([key]) => !proposed.has(key))];
    return {
      judged: this.#judged,
      skipped: this.#skipped,
      proposed: this.#side([this.#trial.proposal.contract], this.#proposed),
      today: compared(this.#side(todays, this.#today)),
      newly_rejected: compared(this.#newlyRejected),
      newly_accepted: compared(this.#newlyAccepted),
      causes: causes.map(([key, { values, example }]) => ({
        path: values.path ?? null,
        code: values.code ?? null,
        rule: values.rule ?? null,
        proposed: proposed.get(key)?.count ?? 0,
        today: compared(today.get(key)?.count ?? 0),
        newly_rejected: compared(fresh.get(key)?.count ?? 0),
        example: this.#ledBy(values, example),
      })),
      approximate: [this.#proposed.causes, this.#today.causes].some(({ approximate }) => approximate),
    };
  }

  #side(contracts: readonly { name: string; version: string }[], { rejected, warned }: Counts): Side {
    const [name = "", versions] = [contracts[0]?.name, contracts.map(({ version }) => version)];
    return { name, versions, rejected, rate: this.#judged === 0 ? null : rejected / this.#judged, warned };
  }

  /** Gives the causes of a rejected message. */
  #count(counts: Counts, verdict: Verdict, batch: Batch, index: number): GroupValues[] | undefined {
    if (verdict.kind === "warned") counts.warned++;
    if (verdict.kind !== "invalid") return undefined;
    counts.rejected++;
    const causes = this.#causesOf(verdict.findings);
    counts.causes.add(causes, null, () => {
      const { source, errors, payload, payload_form, withheld } = this.#viewer.view(
        letterOf(verdict, batch, index),
      );
      return { source, errors, payload, payload_form, ...(withheld && { withheld }) };
    });
    return causes;
  }

  /** Without the contract's version, so that a cause is the same on both sides. */
  #causesOf(errors: Letter["errors"]): GroupValues[] {
    const { contract } = this.#trial.proposal;
    const causes = causesOf(contract, errors, this.#viewer.marks.of(contract));
    return causes.map(({ path, code, rule }) => ({ path, code, rule }));
  }

  /** Puts first the example's error that has this cause. */
  #ledBy(cause: GroupValues, example: Example): Example {
    const isIt = (error: Example["errors"][number]): number =>
      Number(JSON.stringify(this.#causesOf([error])[0]) === JSON.stringify(cause));
    return { ...example, errors: example.errors.toSorted((a, b) => isIt(b) - isIt(a)) };
  }
}

/** The dead letter that a route would write, so that it is shown as `weir dlq` would show it. */
function letterOf(
  { contract, deadLetter, findings, view, stage }: Verdict,
  batch: Batch,
  index: number,
): Letter {
  const { address, partition } = batch.origin;
  const message = batch.messages[index] as SourceMessage;
  const { position } = message;
  const timestamp = timeText(message.timestamp);
  return {
    id: "",
    route: "",
    contract,
    reason: deadLetter ?? "violation",
    stage,
    errors: findings,
    source: {
      address,
      ...(partition !== undefined && { partition }),
      ...(position && ("offset" in position ? { offset: position.offset } : { line: position.line })),
      ...(timestamp && { timestamp }),
    },
    time: null,
    traceId: null,
    truncated: false,
    view,
    original: () => message,
  };
}
