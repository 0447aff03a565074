import { quote } from "../../../value/text.js";
import { js } from "../../emit/code.js";
import type { Site } from "../../emit/site.js";
import type { Settings } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";
import { missingKey } from "./required.js";

export const dependentRequired = defineKeyword({
  name: "dependentRequired",
  vocabulary: "validation",
  since: 2019,
  on: "object",
  read: (keys: Record<string, string[]>) => new Map(Object.entries(keys)),
  emit: emitDependentKeys,
});

export function emitDependentKeys(site: Site, dependents: Settings["dependentRequired"]): void {
  for (const [trigger, keys] of dependents) {
    for (const key of keys) {
      const value = site.field(key);
      const complaint = () => ({
        ...missingKey(site.node, key),
        demand: `is required when ${quote(trigger)} is given`,
      });
      site.assert(js`${site.field(trigger)} === undefined || ${value} !== undefined`, complaint, {
        key,
        value,
      });
    }
  }
}
