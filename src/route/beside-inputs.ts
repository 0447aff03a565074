import type { Catalog } from "../catalog/catalog.js";
import type { CompiledContract } from "../contract/compiled-contract.js";
import { WeirError } from "../errors/weir-error.js";
import type { Policy } from "./policy.js";
import { PolicyError } from "./policy-error.js";
import { shadowsFor } from "./shadows.js";
import { Versions } from "./versions.js";

/** What judges beside the versions in force of a route's `contract`: its output contract, and the shadows of each. */
export function besideInputs(
  policy: Policy,
  catalog: Catalog,
  inputs: readonly CompiledContract[],
  now: number,
) {
  const output = outputVersionsOf(policy, catalog, now);
  const outputs = output?.inForce(now).map(({ contract }) => contract) ?? [];
  const shadows = shadowsFor(policy.shadows ?? [], catalog, [...inputs, ...outputs]);
  // A shadow of a contract that judges on both sides stands before the transforms.
  const isOnlyOutput = output !== undefined && !inputs.some(({ name }) => name === output.name);
  const outputShadow = isOnlyOutput ? shadows.get(output.name) : undefined;
  if (outputShadow) shadows.delete(outputShadow.contract.name);
  return { output, outputShadow, shadows };
}

function outputVersionsOf({ outputContract }: Policy, catalog: Catalog, now: number): Versions | undefined {
  try {
    return outputContract && new Versions(catalog, outputContract, undefined, now);
  } catch (error) {
    if (!(error instanceof WeirError)) throw error;
    throw new PolicyError([{ at: ["output_contract"], message: error.message }]);
  }
}
