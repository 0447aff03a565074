// Where in a route a proposed contract stands, and the choice of contracts that has it there.

import semver from "semver";
import type { Catalog } from "../../catalog/catalog.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { didYouMean } from "../../errors/suggest.js";
import { WeirError } from "../../errors/weir-error.js";
import { type ContractRange, inputRanges, type Policy } from "../../route/policy.js";
import { type Selection, selectionFor } from "../../route/selection.js";
import { versionOf } from "../../route/versions.js";

/** A contract that judges on both sides is tried on the side whose range it is in, and else on the first. */
export function judgesOutput(policy: Policy, { name, version }: CompiledContract): boolean {
  const { outputContract, contract } = policy;
  if (outputContract === undefined || contract === undefined) return outputContract !== undefined;
  const takes = ({ range }: ContractRange) => semver.satisfies(version, range);
  const inputs = inputRanges(policy).filter((range) => range.name === name);
  return (
    outputContract.name === name && (inputs.length === 0 || (takes(outputContract) && !inputs.some(takes)))
  );
}

/** The route's own choice of contract, with `contract` after the transforms whatever its status. */
export function withOutput(
  contract: CompiledContract,
  policy: Policy,
  known: Catalog,
  now: number,
): Selection {
  const version = versionOf(contract);
  const output = { name: contract.name, range: contract.version, choose: () => version };
  const before = {
    ...known,
    versionsOf: (name: string) => known.versionsOf(name).filter((each) => each !== contract),
  };
  return {
    ...selectionFor({ ...policy, outputContract: undefined }, before, now),
    output,
    versionsOf: known.versionsOf,
  };
}

/** The route's contract that the proposed one would replace. */
export function replacedName({ contract: choice }: Policy, { name }: CompiledContract): string {
  if (choice === undefined) return name;
  if (!("map" in choice)) return choice.name;
  const names = [...new Set([...choice.map.values()].map((range) => range.name))];
  if (names.includes(name)) return name;
  const hint = didYouMean(name, names) || ` It has: ${names.join(", ")}.`;
  throw new WeirError("invalid_config", `the route has no contract named "${name}" to replace.${hint}`);
}

export function withVersions(
  catalog: Catalog,
  replaced: string,
  added: readonly CompiledContract[],
): Catalog {
  const names = new Set([replaced, ...added.map(({ name }) => name)]);
  const versions = [...added, ...[...names].flatMap(catalog.versionsOf)];
  return { ...catalog, versionsOf: (name) => (names.has(name) ? versions : catalog.versionsOf(name)) };
}

/** The route's own choice of contract, in which `contract` judges whatever its status and whatever a message pins. */
export function selectionOf(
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
