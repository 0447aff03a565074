import { js } from "../../emit/code.js";
import type { Site } from "../../emit/site.js";
import type { SchemaNode } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";

export const prefixItems = defineKeyword({
  name: "prefixItems",
  vocabulary: "applicator",
  since: 2020,
  on: "array",
  holds: "schemas",
  applies: "members",
  emit: (site, schemas) => emitTuple(site, schemas, "prefixItems"),
});

export function emitTuple(site: Site, schemas: readonly SchemaNode[], keyword: string): void {
  for (const [key, schema] of schemas.entries()) {
    site.when(js`${site.value}.length > ${key}`, () => {
      site.applyToItem(schema, { key, value: site.local(js`${site.value}[${key}]`) }, keyword);
    });
  }
}
