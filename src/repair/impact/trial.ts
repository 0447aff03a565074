import type { Catalog } from "../../catalog/catalog.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { didYouMean } from "../../errors/suggest.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Readings } from "../../quality/readings.js";
import type { WriterSchemas } from "../../registry/writer-schemas.js";
import type { BatchSchemas } from "../../route/decoder.js";
import { Judge, type Verdict } from "../../route/judge.js";
import type { ContractRange, Policy } from "../../route/policy.js";
import { type Selection, selectionFor } from "../../route/selection.js";
import { versionOf } from "../../route/versions.js";
import type { SourceMessage } from "../../transport/ports.js";
import type { Limits } from "../../value/limits.js";
import { NO_FINDINGS } from "../../value/violation.js";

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
  readonly #today: Judge | undefined;

  constructor(proposal: Proposal, now: number) {
    const { contract, catalog, today, limits, registry } = proposal;
    // Only an enforcing judge says why it would dead-letter, and keeps a view of a binary message.
    const policy: Policy = { ...proposal.policy, mode: "enforce" };
    const replaced = replacedName(policy, contract);
    const known = withVersions(catalog, replaced, [contract, ...(typeof today === "object" ? [today] : [])]);
    super(policy, selectionOf(contract, policy, known, replaced, now), limits, registry, now);
    this.known = known;
    this.proposal = proposal;

    const selection =
      today === "policy"
        ? { ...selectionFor(policy, catalog, now), versionsOf: known.versionsOf }
        : today && selectionOf(today, policy, known, replaced, now);
    this.#today = selection && new Judge(policy, selection, limits, registry, now);
    const inForce = selection?.inForce(now).filter(({ name }) => name === replaced) ?? [];
    this.todays = typeof today === "object" ? [today] : inForce;
  }

  override judge(
    message: SourceMessage,
    now: number,
    _readings?: Readings,
    schemas?: BatchSchemas,
  ): Verdicts {
    const verdict = super.judge(message, now, undefined, schemas);
    const { kind, contract } = verdict;
    const isOurs =
      contract.name === this.proposal.contract.name && kind !== "skipped" && kind !== "tombstone";
    const today = isOurs ? this.#today?.judge(message, now, undefined, schemas) : undefined;
    return { kind, contract, findings: NO_FINDINGS, proposed: isOurs ? verdict : undefined, today };
  }
}

/** The route's contract that the proposed one would replace. */
function replacedName({ contract: choice }: Policy, { name }: CompiledContract): string {
  if (choice === undefined) return name;
  if (!("map" in choice)) return choice.name;
  const names = [...new Set([...choice.map.values()].map((range) => range.name))];
  if (names.includes(name)) return name;
  const hint = didYouMean(name, names) || ` It has: ${names.join(", ")}.`;
  throw new WeirError("invalid_config", `the route has no contract named "${name}" to replace.${hint}`);
}

function withVersions(catalog: Catalog, replaced: string, added: readonly CompiledContract[]): Catalog {
  const names = new Set([replaced, ...added.map(({ name }) => name)]);
  const versions = [...added, ...[...names].flatMap(catalog.versionsOf)];
  return { ...catalog, versionsOf: (name) => (names.has(name) ? versions : catalog.versionsOf(name)) };
}

/** The route's own choice of contract, in which `contract` judges whatever its status and whatever a message pins. */
function selectionOf(
  contract: CompiledContract,
  policy: Policy,
  known: Catalog,
  replaced: string,
  now: number,
): Selection {
  const active = { ...contract, status: "active" as const, sunset: undefined };
  const swap = (range: ContractRange): ContractRange =>
    range.name === replaced ? { name: contract.name, range: contract.version } : range;
  const choice = policy.contract;
  const swapped =
    choice && "map" in choice
      ? { ...choice, map: new Map([...choice.map].map(([type, range]) => [type, swap(range)])) }
      : swap(choice ?? { name: replaced, range: "*" });
  const selection = selectionFor(
    { ...policy, contract: swapped, defaultVersion: undefined },
    {
      ...known,
      versionsOf: (name) => [...(name === contract.name ? [active] : []), ...known.versionsOf(name)],
    },
    now,
  );
  const version = versionOf(active);
  return {
    ...selection,
    select(message, value, at, schemaName) {
      const selected = selection.select(message, value, at, schemaName);
      return "reason" in selected && selected.ref.name === contract.name ? version : selected;
    },
  };
}
