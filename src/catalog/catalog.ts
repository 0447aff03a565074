import semver from "semver";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { refusal } from "../contract/refusal.js";
import { distinctProblems, type Problem } from "../errors/load-error.js";
import type { SchemeSource } from "../semantic/read-scheme.js";
import type { Snapshot } from "../store/bundle.js";
import type { VersionLoader } from "./version-loader.js";

/** A set of contracts in which a name and a version pick exactly one. */
export interface Catalog {
  /** By name, then highest version first. */
  readonly contracts: readonly CompiledContract[];
  /** Highest first; empty for an unknown name. */
  versionsOf(name: string): readonly CompiledContract[];
  /** The absolute path of every local file that was read. */
  readonly files: readonly string[];
  readonly warnings: readonly Problem[];
  /** The concept schemes that were read from files. */
  readonly schemes: readonly SchemeSource[];
  /** Set when the contracts are a store's or a Weir server's. */
  readonly followed?: Followed | undefined;
}

export interface Followed {
  /** The address, without credentials. */
  readonly from: string;
  /** What was loaded, with the last revision that the store gave. */
  readonly snapshot: Snapshot;
  /** For the next reload. */
  readonly loader: VersionLoader;
  /** Why these are the last good contracts, if they are. */
  readonly outage?: string | undefined;
  /** Which contracts stay at their last good versions, and why. */
  readonly heldBack?: string | undefined;
}

/** Throws a LoadError when a name and version come twice. */
export function catalogOf(
  contracts: readonly CompiledContract[],
  {
    files = [],
    warnings = [],
    schemes = [],
    followed,
  }: Partial<Pick<Catalog, "files" | "warnings" | "schemes" | "followed">> = {},
): Catalog {
  const repeats = repeatedVersions(contracts);
  if (repeats.length > 0) throw refusal(repeats);
  const sorted = contracts.toSorted(
    (a, b) => Number(a.name > b.name) - Number(a.name < b.name) || semver.rcompare(a.version, b.version),
  );
  const byName = new Map<string, CompiledContract[]>();
  for (const contract of sorted) byName.set(contract.name, [...(byName.get(contract.name) ?? []), contract]);
  return {
    contracts: sorted,
    versionsOf: (name) => byName.get(name) ?? [],
    files,
    schemes,
    followed,
    warnings: distinctProblems([...warnings, ...sorted.flatMap((contract) => contract.warnings)]),
  };
}

export function repeatedVersions(contracts: readonly CompiledContract[]): Problem[] {
  const firsts = new Map<string, CompiledContract>();
  return contracts.flatMap((contract) => {
    const id = `${contract.name} ${contract.version}`;
    const first = firsts.get(id);
    if (first) return contract.problemAt(["version"], `${id} is also in ${first.file}. Change one version.`);
    firsts.set(id, contract);
    return [];
  });
}
