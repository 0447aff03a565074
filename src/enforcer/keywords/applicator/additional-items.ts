import { defineKeyword } from "../keyword.js";
import { emitRest } from "./items.js";

export const additionalItems = defineKeyword({
  name: "additionalItems",
  vocabulary: "applicator",
  until: 2019,
  on: "array",
  holds: "schemas",
  applies: "members",
  read: (_schema, reading) =>
    Array.isArray(reading.schema.items)
      ? reading.subschema()
      : reading.warn('"additionalItems" has no effect unless "items" is a list'),
  emit: (site, schema) => emitRest(site, schema, "additionalItems"),
});
