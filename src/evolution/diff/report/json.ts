import { stringifyJson } from "../../../value/stringify.js";
import { toContractChange } from "../change.js";
import { affectedConsumers } from "../consumers.js";
import type { Diff } from "../diff.js";
import { both } from "../version.js";

export function asJson(diff: Diff): string {
  const { versions, mode, exact, compatible, bump } = diff;
  return stringifyJson({
    ...both((side) => ({ name: versions[side].contract.name, version: versions[side].contract.version })),
    mode,
    exact,
    compatible,
    bump,
    changes: diff.changes.map(toContractChange),
    consumers: affectedConsumers(diff),
  });
}
