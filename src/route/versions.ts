import semver from "semver";
import type { Catalog } from "../catalog/catalog.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import { Meter } from "../quality/meter.js";
import type { Outcome } from "../value/outcome.js";
import { NO_FINDINGS } from "../value/violation.js";
import type { ContractRange } from "./policy.js";

/** A version that can judge messages, with the outcome that all its clean messages share. */
export interface Version {
  readonly contract: CompiledContract;
  readonly valid: Outcome;
  readonly meter: Meter;
}

export function versionOf(contract: CompiledContract): Version {
  const ref = { name: contract.name, version: contract.version };
  return {
    contract,
    valid: { kind: "valid", contract: ref, findings: NO_FINDINGS },
    meter: new Meter(contract),
  };
}

/** Chooses which version of one contract judges a message. */
export class Versions {
  readonly name: string;
  readonly range: string;
  /** Highest first. */
  readonly #all: readonly Version[];
  readonly #inRange: ReadonlySet<Version>;
  /** The versions that each spelling can mean: `1`, `1.2` and `1.2.0`. Highest first. */
  readonly #bySpelling = new Map<string, Version[]>();
  /** For a message that names no version, best first. */
  readonly #defaults: readonly Version[];

  /** Throws if no version could judge a message. */
  constructor(catalog: Catalog, { name, range }: ContractRange, byDefault: string | undefined, now: number) {
    this.name = name;
    this.range = range;
    this.#all = catalog.versionsOf(name).map(versionOf);
    this.#inRange = new Set(this.#all.filter(({ contract }) => semver.satisfies(contract.version, range)));
    for (const version of this.#all) {
      for (const spelling of spellingsOf(version.contract.version)) {
        this.#bySpelling.set(spelling, [...(this.#bySpelling.get(spelling) ?? []), version]);
      }
    }
    const having = (status: string) => this.#all.filter(({ contract }) => contract.status === status);
    this.#defaults =
      byDefault === undefined
        ? [...having("active"), ...having("deprecated")]
        : (this.#bySpelling.get(byDefault) ?? []);

    if (typeof this.choose(undefined, now) === "string") {
      throw new WeirError("invalid_config", this.#whyNone(catalog, byDefault, now));
    }
  }

  choose(named: string | undefined, now: number): Version | "unknown_version" | "retired_version" {
    const candidates = named === undefined ? this.#defaults : this.#bySpelling.get(named);
    if (candidates === undefined) return "unknown_version";
    let retired = false;
    for (const version of candidates) {
      if (isRetired(version.contract, now)) retired = true;
      else if (version.contract.status !== "draft" && this.#inRange.has(version)) return version;
    }
    return retired ? "retired_version" : "unknown_version";
  }

  inForce(now: number): Version[] {
    return this.#all.filter((version) => this.choose(version.contract.version, now) === version);
  }

  #whyNone(catalog: Catalog, byDefault: string | undefined, now: number): string {
    if (this.#all.length === 0) {
      // Only the contracts that were asked for are known here, so there is nothing to suggest.
      if (catalog.followed) return `${catalog.followed.from} holds no contract named "${this.name}".`;
      const names = new Set(catalog.contracts.map(({ name }) => name));
      const hint = didYouMean(this.name, names) || ` There are: ${[...names].slice(0, 20).join(", ")}.`;
      return `there is no contract named "${this.name}".${hint}`;
    }
    const known = this.#all.map(
      ({ contract }) => `${contract.version} (${isRetired(contract, now) ? "retired" : contract.status})`,
    );
    const wanted = byDefault === undefined ? "" : ` and default_version ${byDefault}`;
    return `no active or deprecated version matches ${this.name}@${this.range}${wanted}. There are: ${known.join(", ")}.`;
  }
}

function isRetired(contract: CompiledContract, now: number): boolean {
  return contract.status === "retired" || (contract.sunset !== undefined && contract.sunset <= now);
}

/** A pre-release is meant only when it is named in full. */
function spellingsOf(version: string): string[] {
  const [major, minor] = version.split(".");
  const spellings = semver.prerelease(version) ? [version] : [`${major}`, `${major}.${minor}`, version];
  return spellings.flatMap((spelling) => [spelling, `v${spelling}`]);
}
