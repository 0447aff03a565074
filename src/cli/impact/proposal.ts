// Works out, from the little that `weir impact` is told, which route it is about and what is in force there.

import { existsSync } from "node:fs";
import { resolve } from "node:path";
import { type Catalog, catalogOf } from "../../catalog/catalog.js";
import { type LoadOptions, loadCatalog } from "../../catalog/load-catalog.js";
import { loadContracts, loadTransforms } from "../../config/judges.js";
import type { RouteConfig } from "../../config/route-config.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { WeirError } from "../../errors/weir-error.js";
import type { Proposal } from "../../repair/impact/trial.js";
import { judgesOutput } from "../../repair/impact/trial-selection.js";
import { type ContractRange, inputRanges } from "../../route/policy.js";
import { Versions } from "../../route/versions.js";
import { tellWarnings } from "../command.js";
import { chosenVersion, loadContractArgument } from "../contract-argument.js";
import { loadOptionsOf } from "../load-options.js";
import { asAddress, type Places } from "../places.js";

export interface ProposalFlags {
  readonly against?: string;
  readonly contracts?: string;
  readonly concepts?: readonly string[];
  readonly extensions?: string;
}

export async function proposalOf(
  argument: string,
  sources: readonly string[],
  places: Places,
  flags: ProposalFlags,
): Promise<Omit<Proposal, "policy"> & { route: RouteConfig | undefined }> {
  const { config } = places;
  const { limits } = config;
  const { extensions = config.extensions, concepts = config.concepts } = flags;
  // The configuration's token is for its own server.
  const token = flags.contracts === undefined ? config.follow.token : undefined;
  const options = { ...(await loadOptionsOf({ extensions, concepts })), limits, token };
  const folder = flags.contracts ?? config.contracts;
  const given = await loadContractArgument(argument, folder, options);
  const contract = await chosenVersion(given);
  tellWarnings(contract.warnings);
  const against =
    flags.against === undefined
      ? undefined
      : await chosenVersion(await loadContractArgument(flags.against, folder, options));

  const route = places.route ?? routeFor(contract.name, sources, places.routes);
  if (route && flags.contracts !== undefined) await loadTransforms({ ...config, routes: [route] });
  const all =
    route && flags.contracts === undefined
      ? await loadContracts({ ...config, routes: [route] })
      : given.location === folder || !given.isOneVersion
        ? given.catalog
        : await catalogIn(folder, options);
  // Once a version is in the folder it may be in force, and comparing it with itself would say nothing.
  const catalog = catalogOf(all.contracts.filter((each) => !isSame(each, contract)));
  const output = route && judgesOutput(route.policy, contract) ? route.policy.outputContract : undefined;
  const ranges = output
    ? [output]
    : route
      ? inputRanges(route.policy)
      : [{ name: contract.name, range: "*" }];
  const byDefault = output ? undefined : route?.policy.defaultVersion;
  const today =
    against ??
    (ranges.length > 0 && ranges.every((range) => isMet(catalog, range, byDefault)) ? "policy" : undefined);
  return { contract, catalog, today, route, limits, registry: config.registry?.schemas };
}

/** The one route that uses the contract and, if a broker's address is given, reads it. */
function routeFor(
  name: string,
  sources: readonly string[],
  routes: readonly RouteConfig[],
): RouteConfig | undefined {
  const users = routes.filter(({ policy }) =>
    [...inputRanges(policy), policy.outputContract].some((range) => range?.name === name),
  );
  if (sources.length > 0) {
    const readers = users.filter(({ from }) => sources.map(asAddress).includes(from.endpoint.address));
    return readers.length === 1 ? readers[0] : undefined;
  }
  if (users.length === 1) return users[0];
  const names = users.map((route) => route.name).join(", ");
  throw new WeirError(
    "invalid_config",
    users.length > 1
      ? `several routes use ${name} (${names}). Choose one with --route NAME.`
      : `no route uses ${name}, so say what to read: --from ADDRESS, --route NAME, or files.`,
  );
}

async function catalogIn(folder: string, options: LoadOptions): Promise<Catalog> {
  return existsSync(folder) || /^[a-z][\w+-]+:/i.test(folder) ? loadCatalog(folder, options) : catalogOf([]);
}

const isSame = (a: CompiledContract, b: CompiledContract): boolean =>
  a.name === b.name && a.version === b.version && resolve(a.file) === resolve(b.file);

function isMet(catalog: Catalog, range: ContractRange, byDefault: string | undefined): boolean {
  try {
    return Boolean(new Versions(catalog, range, byDefault, Date.now()));
  } catch (error) {
    if (error instanceof WeirError) return false;
    throw error;
  }
}
