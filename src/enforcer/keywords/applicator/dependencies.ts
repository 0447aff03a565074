import type { SchemaNode } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";
import { emitDependentKeys } from "../validation/dependent-required.js";
import { emitDependentSchemas, triggeredSchemas } from "./dependent-schemas.js";

/** Draft 2019-09 split it in two, but its meta-schema still reserves the name, so it keeps its meaning. */
export const dependencies = defineKeyword({
  name: "dependencies",
  vocabulary: "applicator",
  on: "object",
  holds: "map",
  applies: "sometimes",
  read(entries: Record<string, unknown>, reading) {
    const keys = new Map<string, string[]>();
    const schemas = new Map<string, SchemaNode>();
    for (const [key, dependency] of Object.entries(entries)) {
      const schema = Array.isArray(dependency) ? undefined : reading.subschema(key);
      if (schema) schemas.set(key, schema);
      else if (Array.isArray(dependency)) keys.set(key, dependency);
    }
    return { keys, schemas };
  },
  taken: ({ schemas }, taking) => triggeredSchemas(schemas, taking),
  emit(site, { keys, schemas }) {
    emitDependentKeys(site, keys);
    emitDependentSchemas(site, schemas);
  },
});
