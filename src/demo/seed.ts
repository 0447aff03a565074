import { LoadError } from "../errors/load-error.js";
import { inlineChecks } from "../publishing/checks.js";
import { packContracts } from "../publishing/pack.js";
import { Publisher } from "../publishing/publisher.js";
import { policyOptions } from "../store/options.js";
import { review } from "../store/semantic/review.js";
import { Steward } from "../store/semantic/steward.js";
import { openStore } from "../store/store.js";
import { bound, PROPOSAL, SCHEME } from "./concepts.js";

const ADDRESS = "memory:demo";
const DEMO = { name: "demo" };

/** Fills a store in this process's memory with a scheme and a folder's contracts, and gives its address. */
export async function seed(folder: string): Promise<string> {
  const store = openStore(ADDRESS);
  const steward = new Steward({ vocabulary: store.semantic, usages: async () => [], review });
  const scheme = { action: "import_scheme", source: SCHEME } as const;
  const { problems } = await steward.push([scheme], "A first vocabulary for the shop.", DEMO, () => true);
  if (problems.length > 0) throw new LoadError("invalid_contract", problems);

  const publisher = new Publisher({ store, policy: policyOptions.parse({}), checks: inlineChecks() });
  for (const { name, bundle } of (await packContracts(folder)).packed) {
    const verdict = await publisher.publish({ name, bundle: bound(name, bundle) }, DEMO);
    if (verdict.outcome === "refused") throw new LoadError("invalid_contract", verdict.problems);
  }

  const proposed = await steward.propose(await steward.check(PROPOSAL.changes, DEMO), PROPOSAL.reason, DEMO);
  if ("refused" in proposed) throw new LoadError("invalid_contract", proposed.problems);
  return ADDRESS;
}
