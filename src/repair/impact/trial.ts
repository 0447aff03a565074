import type { Catalog } from "../../catalog/catalog.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import type { Readings } from "../../quality/readings.js";
import type { WriterSchemas } from "../../registry/writer-schemas.js";
import type { BatchSchemas } from "../../route/decoder.js";
import { Judge, type Verdict } from "../../route/judge.js";
import { becomesJson, type Policy } from "../../route/policy.js";
import { selectionFor } from "../../route/selection.js";
import type { SourceMessage } from "../../transport/ports.js";
import type { Limits } from "../../value/limits.js";
import { NO_FINDINGS } from "../../value/violation.js";
import { judgesOutput, replacedName, selectionOf, withOutput, withVersions } from "./trial-selection.js";

/** A contract to try, and what judges the same messages now. */
export interface Proposal {
  readonly contract: CompiledContract;
  /** The route's, or that of a route which would use the contract. */
  readonly policy: Policy;
  /** The contracts without the proposed one. */
  readonly catalog: Catalog;
  /** What to compare with: the policy's choice from the catalog, or one version. Undefined for nothing. */
  readonly today: "policy" | CompiledContract | undefined;
  readonly limits: Limits;
  readonly registry: WriterSchemas | undefined;
}

/** What the loop is given: it rejects nothing, and carries the two verdicts. */
export interface Verdicts extends Verdict {
  /** Undefined for a message that is not the proposed contract's to judge. */
  readonly proposed: Verdict | undefined;
  readonly today: Verdict | undefined;
}

/** Judges each message as a route would with the proposed contract, and as it does today. */
export class Trial extends Judge {
  readonly proposal: Proposal;
  /** Every version whose `pii` marks count. */
  readonly known: Catalog;
  /** The versions that the proposed one is compared with. */
  readonly todays: readonly CompiledContract[];
  /** The proposed contract would judge after the transforms. */
  readonly isOutput: boolean;
  readonly #today: Judge | undefined;

  constructor(proposal: Proposal, now: number) {
    const { contract, catalog, today, limits, registry } = proposal;
    // Only an enforcing judge says why it would dead-letter, and keeps a view of a binary message.
    const isOutput = judgesOutput(proposal.policy, contract);
    // What follows the first contract has no say in what that would reject.
    const after = isOutput ? {} : { transforms: undefined, outputContract: undefined };
    const policy: Policy = {
      ...proposal.policy,
      ...after,
      mode: "enforce",
      writesJson: becomesJson(proposal.policy),
    };
    const replaced = (isOutput && policy.outputContract?.name) || replacedName(policy, contract);
    const known = withVersions(catalog, replaced, [contract, ...(typeof today === "object" ? [today] : [])]);
    const selectionWith = (version: CompiledContract) =>
      isOutput ? withOutput(version, policy, known, now) : selectionOf(version, policy, known, replaced, now);
    super(policy, selectionWith(contract), limits, registry, now);
    this.known = known;
    this.proposal = proposal;
    this.isOutput = isOutput;

    const selection =
      today === "policy"
        ? { ...selectionFor(policy, catalog, now), versionsOf: known.versionsOf }
        : today && selectionWith(today);
    this.#today = selection && new Judge(policy, selection, limits, registry, now);
    const inForce = (isOutput ? this.#today?.outputVersions(now) : selection?.inForce(now)) ?? [];
    this.todays = typeof today === "object" ? [today] : inForce.filter(({ name }) => name === replaced);
  }

  override judge(
    message: SourceMessage,
    now: number,
    _readings?: Readings,
    schemas?: BatchSchemas,
  ): Verdicts {
    const verdict = super.judge(message, now, undefined, schemas);
    const today = () => this.#today?.judge(message, now, undefined, schemas);
    if (!verdict.later) return this.#compared(verdict, today);
    const later = verdict.later.then((awaited) => this.#compared(awaited, today));
    return {
      ...verdict,
      proposed: undefined,
      today: undefined,
      later: later.then((both) => both.later ?? both),
    };
  }

  #compared(verdict: Verdict, judgeToday: () => Verdict | undefined): Verdicts {
    const { kind, contract } = verdict;
    const isOurs = this.isOutput
      ? verdict.output !== undefined
      : contract.name === this.proposal.contract.name && kind !== "skipped" && kind !== "tombstone";
    // The first contract's warnings are not the proposed one's.
    const own = (each: Verdict) => (each.output && each.kind !== "invalid" ? each.output : each);
    const proposed = isOurs ? own(verdict) : undefined;
    const both = (today?: Verdict): Verdicts => ({
      kind,
      contract,
      findings: NO_FINDINGS,
      proposed,
      today: today && own(today),
    });
    const today = isOurs ? judgeToday() : undefined;
    return today?.later ? { ...both(), later: today.later.then(both) } : both(today);
  }
}
