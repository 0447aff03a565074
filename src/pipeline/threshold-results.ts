import type { ContractDefinition } from "../contract/definition.js";
import type { Counts } from "../quality/series.js";
import { breachesIn, thresholdsOf } from "../quality/thresholds.js";
import type { ThresholdResult } from "./summary.js";

/** Each threshold that counts can breach, judged on these as one window. */
export function thresholdResults(definition: ContractDefinition, counts: Counts): ThresholdResult[] {
  return thresholdsOf(definition).flatMap((each): ThresholdResult | [] => {
    const { threshold, rule, limit, test } = each;
    if (!test) return [];
    const { value, of } = test.formula(counts);
    const measured = { threshold, ...(rule !== "" && { rule }), limit, value };
    if (value === null) return { ...measured, status: "unjudged" };
    if (of < test.fewest) return { ...measured, status: "unjudged", needs: test.fewest };
    return { ...measured, status: breachesIn(counts, [each]).length > 0 ? "breached" : "ok" };
  });
}
