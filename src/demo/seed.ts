import { LoadError } from "../errors/load-error.js";
import { inlineChecks } from "../publishing/checks.js";
import { packContracts } from "../publishing/pack.js";
import { Publisher } from "../publishing/publisher.js";
import { policyOptions } from "../store/options.js";
import { openStore } from "../store/store.js";

const ADDRESS = "memory:demo";

/** Publishes a folder's contracts to a store in this process's memory, and gives its address. */
export async function seed(folder: string): Promise<string> {
  const store = openStore(ADDRESS);
  const publisher = new Publisher({ store, policy: policyOptions.parse({}), checks: inlineChecks() });
  for (const { name, bundle } of (await packContracts(folder)).packed) {
    const verdict = await publisher.publish({ name, bundle }, { name: "demo" });
    if (verdict.outcome === "refused") throw new LoadError("invalid_contract", verdict.problems);
  }
  return ADDRESS;
}
