import { contractRules, SHORTEST_RANGE } from "../../alerts/contract-rules.js";
import { settingsOf } from "../../quality/thresholds.js";
import { type Exporter, headerOf } from "./exporter.js";

export const prometheusRules: Exporter = (contract, { losses }) => {
  if (settingsOf(contract.definition).window < SHORTEST_RANGE * 1000) {
    losses.add("a window shorter than 1m, for which the last minute's average stands");
  }
  return contractRules(contract.definition, headerOf(contract, losses));
};
