import { existsSync } from "node:fs";
import semver from "semver";
import type { Catalog } from "../catalog/catalog.js";
import { isFeedAddress } from "../catalog/feed.js";
import { type LoadOptions, loadCatalog } from "../catalog/load-catalog.js";
import { parseContractRange } from "../config/route-options.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { WeirError } from "../errors/weir-error.js";
import type { ContractRange } from "../route/policy.js";
import type { BundledVersion } from "../store/bundle.js";

export interface ContractArgument {
  readonly location: string;
  readonly catalog: Catalog;
  readonly range: ContractRange;
  /** The argument was the place of one version, as against a choice among versions. */
  readonly isOneVersion: boolean;
}

const LOOKS_LIKE_A_PLACE = /[/\\]|\.(ya?ml|jsonc?|avsc|proto)(#.*)?$/i;

/** A contract on the command line: a file, a folder of its versions, a URL, a store, or NAME@RANGE in `folder`. */
export async function loadContractArgument(
  argument: string,
  folder = "./contracts",
  { token, ...options }: LoadOptions & { readonly token?: string | undefined } = {},
): Promise<ContractArgument> {
  if (!existsSync(argument) && !LOOKS_LIKE_A_PLACE.test(argument) && !isFeedAddress(argument)) {
    const range = parseContractRange(argument);
    if (range === undefined || !(existsSync(folder) || folder.includes("://") || isFeedAddress(folder))) {
      const why = range ? `there is no folder ${folder} to look it up in` : "it is not NAME@RANGE either";
      throw new WeirError(
        "not_found",
        `cannot find the contract "${argument}": there is no such file, and ${why}.`,
      );
    }
    const needs = ({ version, status }: BundledVersion): boolean =>
      version === range.range ||
      (status !== "draft" && status !== "retired" && semver.satisfies(version, range.range));
    const catalog = await loadCatalog(folder, options, { names: [range.name], needs, token });
    return { location: folder, catalog, range, isOneVersion: false };
  }

  // A file that is meant for a store binds the concepts there, as it will when it is pushed.
  const approved = async () => (await import("./concepts/stored.js")).approvedAt(folder, token);
  const catalog = await loadCatalog(argument, {
    ...options,
    ...(isFeedAddress(folder) && { schemes: approved }),
  });
  const [name = "", ...others] = new Set(catalog.contracts.map((contract) => contract.name));
  const shown = catalog.followed?.from ?? argument;
  if (name === "")
    throw new WeirError("not_found", `${shown} holds no contract. Publish one: weir store push PATH`);
  if (others.length > 0) {
    const names = [name, ...others].slice(0, 10).join(", ");
    throw new WeirError(
      "invalid_config",
      `${shown} holds several contracts (${names}). Choose one: NAME --contracts ${shown}`,
    );
  }
  const [only, second] = catalog.contracts;
  const isOneVersion = second === undefined && !catalog.followed;
  // `*` leaves out a pre-release.
  const range = isOneVersion && only?.version.includes("-") ? only.version : "*";
  return { location: argument, catalog, range: { name, range }, isOneVersion };
}

/** The one that was named, whatever its status; else the one that a route would judge a message by. */
export async function chosenVersion({
  catalog,
  range,
  isOneVersion,
}: ContractArgument): Promise<CompiledContract> {
  const exact = catalog.versionsOf(range.name).find(({ version }) => isOneVersion || version === range.range);
  if (exact) return exact;
  const { Versions } = await import("../route/versions.js");
  const now = Date.now();
  const chosen = new Versions(catalog, range, undefined, now).choose(undefined, now);
  if (typeof chosen !== "string") return chosen.contract;
  throw new WeirError(
    "not_found",
    `every version of ${range.name}@${range.range} is retired. Name one exactly.`,
  );
}
