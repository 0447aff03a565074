import { js } from "../../emit/code.js";
import type { Complaint } from "../../report/complaint.js";
import { missing } from "../../report/complaint.js";
import { messageFor } from "../../report/faults.js";
import { conjuncts } from "../../schema/graph.js";
import type { SchemaNode } from "../../schema/node.js";
import { typesOf } from "../../schema/types.js";
import { defineKeyword } from "../keyword.js";

export const required = defineKeyword({
  name: "required",
  vocabulary: "validation",
  on: "object",
  read: (keys: string[]) => new Set(keys),
  emit(site, keys) {
    for (const key of keys) {
      if (site.node.settings.properties?.has(key)) continue;
      const value = site.field(key);
      site.assert(js`${value} !== undefined`, () => missingKey(site.node, key), { key, value });
    }
  },
});

export function missingKey(owner: SchemaNode, key: string): Complaint {
  const field = conjuncts(owner).flatMap(({ settings }) => settings.properties?.get(key) ?? [])[0];
  if (!field) return missing(undefined);
  const messages = conjuncts(field).flatMap(
    ({ settings }) => messageFor(settings.error_message, "required") ?? [],
  );
  return missing(typesOf(field), messages[0]);
}
