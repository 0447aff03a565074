import semver from "semver";
import type { Catalog } from "../catalog/catalog.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { WeirError } from "../errors/weir-error.js";
import type { Outcome, ShadowOutcome } from "../value/outcome.js";
import { type Finding, NO_FINDINGS } from "../value/violation.js";
import type { ContractRange } from "./policy.js";

/** A coming version that judges beside the one in force. What it says is counted, and changes nothing. */
export class Shadow {
  readonly contract: CompiledContract;
  readonly #accepted: ShadowOutcome;
  /** So that clean messages still share one outcome for each version. */
  readonly #clean = new Map<Outcome, Outcome>();

  constructor(contract: CompiledContract) {
    this.contract = contract;
    this.#accepted = {
      contract: { name: contract.name, version: contract.version },
      result: "accepted",
      errors: NO_FINDINGS,
    };
  }

  /** Adds to an outcome what this version found in the same message. */
  beside<Given extends Outcome>(outcome: Given, findings: readonly Finding[], isShared: boolean): Given {
    const errors = findings.length === 0 ? findings : findings.filter(({ severity }) => severity === "error");
    if (errors.length > 0) {
      const result = outcome.kind === "invalid" ? "also_rejected" : "newly_rejected";
      return { ...outcome, shadow: { contract: this.#accepted.contract, result, errors } };
    }
    const accepted = (this.#clean.get(outcome) as Given | undefined) ?? {
      ...outcome,
      shadow: this.#accepted,
    };
    if (isShared) this.#clean.set(outcome, accepted);
    return accepted;
  }
}

/** By the name of their contract: the highest match of each range, whatever its status. */
export function shadowsFor(
  ranges: readonly ContractRange[],
  catalog: Catalog,
  inForce: readonly CompiledContract[],
): Map<string, Shadow> {
  const shadows = new Map<string, Shadow>();
  for (const { name, range } of ranges) {
    const refuse = (why: string) => new WeirError("invalid_config", `the shadow ${name}@${range} ${why}.`);
    if (!inForce.some((contract) => contract.name === name))
      throw refuse("is not a version of a contract of this route");
    if (shadows.has(name)) throw refuse("is a second shadow of that contract");
    const versions = catalog.versionsOf(name);
    const found = versions.find(({ version }) => semver.satisfies(version, range));
    if (!found)
      throw refuse(`matches no version. There are: ${versions.map(({ version }) => version).join(", ")}`);
    shadows.set(name, new Shadow(found));
  }
  return shadows;
}
