import { assembleDocument } from "../../document/assembled-document.js";
import { closest } from "../../errors/suggest.js";
import { isJsonObject } from "../../value/json-value.js";
import { identityInPath, toName } from "../identity.js";
import { pointerSegments } from "../pointer.js";
import type { Dialect } from "./dialect.js";
import { annotationsOf, contractAt, foreignVersion } from "./schema-contract.js";

const TYPES = ["object", "array", "string", "number", "integer", "boolean", "null"];
const CONSTRAINTS = [
  ...["properties", "patternProperties", "additionalProperties", "required", "prefixItems"],
  ...["$ref", "$dynamicRef", "allOf", "anyOf", "oneOf", "not", "if", "enum", "const"],
  ...["minimum", "maximum", "multipleOf", "minLength", "maxLength", "pattern", "minItems", "maxItems"],
];
const CONTRACT_KEYS = ["rules", "strict", "lifecycle", "quality", "sunset", "duplicate_keys"];

/** A sample message may have a `type` or `items` too, and a file of `$defs` alone would accept anything. */
export function constrainsMessages(value: Readonly<Record<string, unknown>>): boolean {
  if (CONSTRAINTS.some((keyword) => keyword in value)) return true;
  if (isJsonObject(value.items)) return true;
  if ("$schema" in value && ("type" in value || "items" in value)) return true;
  return [value.type].flat().some((type) => typeof type === "string" && closest(type, TYPES));
}

export const jsonSchema: Dialect = {
  holds: "schemas",
  recognises: (value, { pointer }) => pointer !== undefined || constrainsMessages(value),
  translate(schema, source) {
    const { document, uri, pointer } = source;
    if (pointer !== undefined) return [contractAt(source, pointerSegments(pointer), ["version"])];
    const { version, warnings } = foreignVersion(source, ["version"]);
    for (const key of CONTRACT_KEYS.filter((candidate) => candidate in schema)) {
      const message = `"${key}" does nothing in a plain JSON Schema. Write a contract, with this under "schema".`;
      warnings.push(document.problemAt([key], message, { atKey: true }));
    }
    const title = typeof schema.title === "string" ? toName(schema.title) : "";
    const name = identityInPath(uri).name ?? (title || undefined);
    const contract = { name, version, ...annotationsOf(schema), schema };
    const translated = assembleDocument(document, contract, [{ at: ["schema"], document, path: [] }]);
    return [{ document: translated, uri, unknownKeywords: "annotate", warnings }];
  },
};
