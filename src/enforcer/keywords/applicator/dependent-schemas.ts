import { isJsonObject } from "../../../value/json-value.js";
import { js } from "../../emit/code.js";
import type { Site } from "../../emit/site.js";
import type { SchemaNode, Settings } from "../../schema/node.js";
import { defineKeyword, type Taking } from "../keyword.js";

export const dependentSchemas = defineKeyword({
  name: "dependentSchemas",
  vocabulary: "applicator",
  since: 2019,
  on: "object",
  holds: "map",
  applies: "sometimes",
  taken: triggeredSchemas,
  emit: emitDependentSchemas,
});

export function triggeredSchemas(schemas: Settings["dependentSchemas"], { value }: Taking): SchemaNode[] {
  const has = (key: string) => isJsonObject(value) && Object.hasOwn(value, key) && value[key] !== undefined;
  return [...schemas].filter(([key]) => has(key)).map(([, schema]) => schema);
}

export function emitDependentSchemas(site: Site, schemas: Settings["dependentSchemas"]): void {
  for (const [key, schema] of schemas)
    site.when(js`${site.field(key)} !== undefined`, () => site.apply(schema));
}
