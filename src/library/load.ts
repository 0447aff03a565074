import semver from "semver";
import type { Catalog } from "../catalog/catalog.js";
import { loadCatalog } from "../catalog/load-catalog.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Problem } from "../errors/load-error.js";
import { didYouMean } from "../errors/suggest.js";
import { WeirError } from "../errors/weir-error.js";
import { sortConcepts } from "./concepts.js";
import { Contract } from "./contract.js";
import { type LoadOptions, readLoadOptions } from "./options.js";

export interface ContractSet {
  /** By name, then highest version first. */
  readonly contracts: readonly Contract[];
  readonly warnings: readonly Problem[];
  /** `orders` or `orders@^1`: the highest active version, else the highest deprecated. Throws if there is none. */
  get<T = unknown>(reference: string): Contract<T>;
}

/** Every contract in a folder, a file or at a URL. Rejects with a LoadError that lists every problem. */
export async function loadContracts(location: string | URL, given: LoadOptions = {}): Promise<ContractSet> {
  if (typeof location !== "string" && !(location instanceof URL)) {
    throw new WeirError(
      "invalid_input",
      "a contract is loaded from a path or a URL. For an object, use defineContract.",
    );
  }
  const options = readLoadOptions(given);
  const { paths, schemes } = sortConcepts(given.concepts, options.extensions);
  const catalog = await loadCatalog(String(location), {
    ...options,
    concepts: paths,
    givenSchemes: schemes.map(({ document }) => document),
  });
  const contracts = new Map(
    catalog.contracts.map((compiled) => [
      compiled,
      new Contract(compiled, options.limits, { extensions: options.extensions }),
    ]),
  );
  return {
    contracts: [...contracts.values()],
    warnings: catalog.warnings,
    get: <T>(reference: string) => contracts.get(choose(catalog, reference)) as Contract<T>,
  };
}

/** The one contract at a location. Of a folder of its versions, the one that `ContractSet.get` would give. */
export async function loadContract<T = unknown>(
  location: string | URL,
  options?: LoadOptions,
): Promise<Contract<T>> {
  const { contracts, get } = await loadContracts(location, options);
  const names = [...new Set(contracts.map(({ name }) => name))];
  if (names.length > 1) {
    const some = `${names.slice(0, 3).join(", ")}${names.length > 3 ? ", …" : ""}`;
    const message = `there are ${names.length} contracts here (${some}). Use loadContracts, or name one file or FILE#/pointer.`;
    throw new WeirError("invalid_input", message);
  }
  return contracts.length === 1 ? (contracts[0] as Contract<T>) : get(names[0] ?? "");
}

function choose(catalog: Catalog, reference: string): CompiledContract {
  const [name = "", range = "*"] = reference.split("@");
  const versions = catalog.versionsOf(name);
  if (versions.length === 0) {
    const hint = didYouMean(
      name,
      catalog.contracts.map((contract) => contract.name),
    );
    throw new WeirError("not_found", `there is no contract named ${JSON.stringify(name)}.${hint}`);
  }
  // Whoever names a whole version means it, be it a draft or retired.
  const exact = versions.find(({ version }) => version === range);
  const current = versions.filter(
    ({ version, sunset = Infinity }) => semver.satisfies(version, range) && Date.now() < sunset,
  );
  const withStatus = (wanted: string) => current.find(({ status }) => status === wanted);
  const chosen = exact ?? withStatus("active") ?? withStatus("deprecated");
  if (chosen) return chosen;
  const known = versions.map(
    ({ version, status, sunset = Infinity }) =>
      `${version} (${Date.now() < sunset ? status : "past its sunset"})`,
  );
  throw new WeirError(
    "not_found",
    `no version in use matches ${reference}. The versions are ${known.join(", ")}.`,
  );
}
