import type { Catalog } from "../catalog/catalog.js";
import { isSubject, loadSubject, subjectVersion } from "../catalog/subjects.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Extensions } from "../enforcer/index.js";
import { type ContractRange, inputRanges, type Policy } from "../route/policy.js";
import type { Config } from "./config.js";

/** Every contract that a policy names. */
export function rangesOf(policy: Policy): ContractRange[] {
  const { outputContract, keyContract, shadows = [] } = policy;
  return [...inputRanges(policy), ...[outputContract ?? [], keyContract ?? []].flat(), ...shadows];
}

/** The contracts that routes take from the registry. Throws a WeirError. */
export async function loadSubjects(
  config: Config,
  extensions: Extensions | undefined,
): Promise<CompiledContract[]> {
  const { registry, limits, schema_registry } = config;
  if (!registry) return [];
  const options = { limits, extensions, ignoredRules: schema_registry?.ignore_rules ?? [] };
  const wanted = await wantedVersions(config);
  return Promise.all(wanted.map(([name, version]) => loadSubject(registry.client, name, version, options)));
}

/** Whether the registry now has another version for a route than the catalog does. Throws a WeirError. */
export async function subjectsChanged(config: Config, catalog: Catalog): Promise<boolean> {
  const wanted = await wantedVersions(config);
  return wanted.some(
    ([name, wish]) => !catalog.versionsOf(name).some(({ version }) => version === `${wish}.0.0`),
  );
}

async function wantedVersions({ registry, routes }: Config): Promise<[name: string, version: number][]> {
  const wanted = new Map<string, [string, number]>();
  for (const { name, range } of routes.flatMap(({ policy }) => rangesOf(policy))) {
    if (!registry || !isSubject(name)) continue;
    const version = await subjectVersion(registry.client, name, range);
    wanted.set(`${version} ${name}`, [name, version]);
  }
  return [...wanted.values()];
}
