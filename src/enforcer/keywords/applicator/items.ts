import type { Site } from "../../emit/site.js";
import { tupleOf } from "../../schema/members.js";
import type { SchemaNode } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";
import { emitTuple } from "./prefix-items.js";

export const items = defineKeyword({
  name: "items",
  vocabulary: "applicator",
  on: "array",
  holds: "schemas",
  applies: "members",
  emit(site, schemas) {
    if (Array.isArray(schemas)) emitTuple(site, schemas, "items");
    else emitRest(site, schemas, "items");
  },
});

export function emitRest(site: Site, schema: SchemaNode, keyword: string): void {
  if (schema.acceptsAll) return;
  site.eachItem(tupleOf(site.node).length, (member) => site.applyToItem(schema, member, keyword));
}
