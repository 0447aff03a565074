import { isJsonObject } from "../../../value/json-value.js";
import type { SchemaNode } from "../../schema/node.js";
import { defineKeyword } from "../keyword.js";

/** In OpenAPI it picks the branch that judges a value. In JSON Schema it only picks the one that is reported. */
export const discriminator = defineKeyword({
  name: "discriminator",
  vocabulary: "openapi",
  read(value, reading) {
    const { propertyName: key, mapping: targets = {} } = isJsonObject(value)
      ? value
      : { propertyName: value };
    if (typeof key !== "string" || !isJsonObject(targets)) {
      return reading.unknown('"discriminator" must have a "propertyName", and may have a "mapping"');
    }
    const { oneOf, anyOf } = reading.node.settings;
    const mapping = new Map<string, SchemaNode>();
    // On a parent that others extend, it names schemas that this one never applies.
    if (!oneOf && !anyOf) return { key, mapping, decides: false };
    for (const [name, target] of Object.entries(targets)) {
      const schema = reading.follow(reading.resolve(referenceTo(String(target)), ["mapping", name]));
      if (schema) mapping.set(name, schema);
    }
    return { key, mapping, decides: reading.dialect.openapi !== undefined };
  },
});

/** A mapping's target is a reference, or the bare name of a component. */
export function referenceTo(target: string): string {
  return /[/#]|\.(json|ya?ml)$/.test(target) ? target : `#/components/schemas/${target}`;
}
