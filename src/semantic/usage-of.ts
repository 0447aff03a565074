import type { CompiledContract } from "../contract/compiled-contract.js";
import type { Usage } from "./usage.js";

export function usageOf(contract: CompiledContract): Usage {
  const { name, version, status, team, definition } = contract;
  const meanings = Object.values(definition.concepts ?? {}).map((meaning) => [meaning.concept, meaning]);
  return {
    contract: name,
    version,
    status,
    team,
    consumers: definition.governance.consumers ?? [],
    pinned: contract.isPinned,
    meanings: Object.fromEntries(meanings),
    ...contract.bindings(),
  };
}
