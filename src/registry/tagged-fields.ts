import { isJsonObject } from "../value/json-value.js";
import type { RegisteredSchema } from "./registered-schema.js";

const saysPii = (tags: unknown): boolean => Array.isArray(tags) && tags.some((tag) => /^pii$/i.test(tag));

/**
 * A JSON Schema with `pii` on each field that is tagged PII, in place or in the metadata of its subjects.
 * Of a path there, such as `**.ssn`, only the last name counts: masking too much does no harm.
 */
export function withPiiTags(schema: unknown, subjects: readonly RegisteredSchema[]): unknown {
  const names = subjects
    .flatMap(({ metadata }) => Object.entries(metadata?.tags ?? {}))
    .flatMap(([path, tags]) => (saysPii(tags) ? path.slice(path.lastIndexOf(".") + 1) : []));
  const isTagged = (field: string): boolean => names.some((name) => fits(field, name));

  function marked(node: unknown, tagged = false, holdsFields = false): unknown {
    if (Array.isArray(node)) return node.map((item) => marked(item));
    if (!isJsonObject(node)) return node;
    const entries = Object.entries(node).map(([key, child]) => {
      if (holdsFields) return [key, marked(child, isTagged(key))];
      return [key, key === "const" || key === "enum" ? child : marked(child, false, key === "properties")];
    });
    const copy = Object.fromEntries(entries);
    if (!tagged && !saysPii(node["confluent:tags"])) return copy;
    // Draft 7 ignores whatever stands beside a reference.
    return "$ref" in copy ? { allOf: [copy], pii: true } : { ...copy, pii: true };
  }
  return marked(schema);
}

/** A name with wildcards fits whatever starts and ends as it does. */
function fits(field: string, name: string): boolean {
  const parts = name.split(/[*?]/);
  return parts.length === 1
    ? field === name
    : field.startsWith(parts[0] ?? "") && field.endsWith(parts.at(-1) ?? "");
}
