import { type Catalog, catalogOf } from "../../catalog/catalog.js";
import { loadContracts, loadTransforms } from "../../config/judges.js";
import type { RunConfig } from "../../config/pipelines/pipeline.js";
import type { CompiledContract } from "../../contract/compiled-contract.js";
import { WeirError } from "../../errors/weir-error.js";
import { Contract } from "../contract.js";
import { defineContract } from "../define.js";
import { isZod } from "../zod/schema.js";

/** What `check` was given: `NAME@RANGE`, or one version. */
export type Checked = string | CompiledContract;

export const rangeOf = (given: Checked | undefined): string | undefined =>
  typeof given === "object" ? `${given.name}@${given.version}` : given;

/** Whoever gives one version as an object means it, be it a draft or retired. `name` is for a zod schema. */
export function contractOf(given: unknown, name: string): Checked {
  if (typeof given === "string") return given;
  const contract = isZod(given) ? defineContract({ name, schema: given }) : given;
  if (!(contract instanceof Contract))
    throw new WeirError("invalid_config", "check() takes a contract, a zod schema, or NAME@RANGE.");
  return { ...Contract.versionOf(contract).contract, status: "active", sunset: undefined };
}

/** Contracts that were given no name all have the same one, and a catalog needs to tell them apart. */
export function besideInput(output: Checked, input: Checked | undefined): Checked {
  if (typeof output === "string" || typeof input !== "object" || rangeOf(input) !== rangeOf(output))
    return output;
  return input.definition === output.definition ? input : { ...output, name: `${output.name}-output` };
}

/** The contracts that were given as objects, and those that names stand for. */
export async function catalogFor(
  contract: Checked | undefined,
  outputContract: Checked | undefined,
  config: RunConfig,
): Promise<Catalog> {
  const given = [...new Set([contract, outputContract].filter((each) => typeof each === "object"))];
  const [route] = config.routes;
  const named = {
    ...route.policy,
    ...(typeof contract === "object" && { contract: undefined }),
    ...(typeof outputContract === "object" && { outputContract: undefined }),
  };
  if (
    !(named.contract || named.outputContract || named.keyContract || named.shadows?.length || config.registry)
  ) {
    await loadTransforms(config);
    return catalogOf(given);
  }
  const loaded = await loadContracts({ ...config, routes: [{ ...route, policy: named }] });
  const others = loaded.contracts.filter((each) => !given.some((own) => rangeOf(own) === rangeOf(each)));
  return catalogOf([...others, ...given], loaded);
}
