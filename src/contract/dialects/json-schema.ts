import { assembleDocument } from "../../document/assembled-document.js";
import { identityInPath, toName } from "../identity.js";
import { pointerSegments } from "../pointer.js";
import type { Dialect } from "./dialect.js";
import { annotationsOf, contractAt, foreignVersion } from "./schema-contract.js";

const TYPES = ["object", "array", "string", "number", "integer", "boolean", "null"];
const CONSTRAINTS = [
  ...["properties", "patternProperties", "additionalProperties", "required", "prefixItems"],
  ...["$ref", "$dynamicRef", "allOf", "anyOf", "oneOf", "not", "if", "enum", "const"],
];

/** A sample message may have a `type` or `items` too, and a file of `$defs` alone would accept anything. */
export function constrainsMessages(value: Readonly<Record<string, unknown>>): boolean {
  if (CONSTRAINTS.some((keyword) => keyword in value)) return true;
  if ("$schema" in value && ("type" in value || "items" in value)) return true;
  return [value.type].flat().some((type) => typeof type === "string" && TYPES.includes(type));
}

export const jsonSchema: Dialect = {
  holds: "schemas",
  recognises: (value, { pointer }) => pointer !== undefined || constrainsMessages(value),
  translate(schema, source) {
    const { document, uri, pointer } = source;
    if (pointer !== undefined) return [contractAt(source, pointerSegments(pointer), ["version"])];
    const { version, warnings } = foreignVersion(source, ["version"]);
    const title = typeof schema.title === "string" ? toName(schema.title) : "";
    const name = identityInPath(uri).name ?? (title || undefined);
    const contract = { name, version, ...annotationsOf(schema), schema };
    const translated = assembleDocument(document, contract, [{ at: ["schema"], document, path: [] }]);
    return [{ document: translated, uri, unknownKeywords: "annotate", warnings }];
  },
};
