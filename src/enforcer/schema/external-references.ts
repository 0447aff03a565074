import { isContainer, isJsonObject } from "../../value/json-object.js";
import { referenceTo } from "../keywords/openapi/discriminator.js";
import { SEMANTIC_KEYWORDS } from "../keywords/weir/concept.js";
import { DEFAULT_DRAFT, type Draft } from "../options.js";
import { DIALECTS, officialDialect } from "./dialect.js";
import type { Location } from "./location.js";
import { officialMetaSchema } from "./meta-schemas.js";
import { Registry } from "./registry.js";
import { displayUri, resolveUri } from "./uri.js";

/** The URIs of the other documents that this one refers to, which the caller must supply in `schemas`. */
export function externalReferences(schema: unknown, uri: string, draft: Draft = DEFAULT_DRAFT): string[] {
  const registry = new Registry();
  const root = registry.open(uri, schema, DIALECTS[draft]);
  registry.index(root);
  const found = new Set<string>();
  for (const [reference, from] of referencesAt(root, root.role === "schema")) {
    const resource = resolveUri(reference, from.base)?.resource;
    if (!resource || registry.has(resource)) continue;
    if (!officialDialect(resource) && !officialMetaSchema(resource)) found.add(displayUri(resource));
  }
  return [...found];
}

/** A pointer can make a schema of any object, so unknown keys are searched too, but never known data. */
function* referencesAt(at: Location, inSchema: boolean): Generator<[string, Location]> {
  if (!isContainer(at.value)) return;
  for (const [key, member] of Object.entries(at.value)) {
    const mayBeKeyword = inSchema && at.role !== "schemas" && !SEMANTIC_KEYWORDS.includes(key);
    const keyword = mayBeKeyword ? at.dialect.keywords.get(key) : undefined;
    if (typeof member === "string") {
      if (keyword?.holds === "reference" || keyword?.name === "$schema") yield [member, at];
    } else if (keyword?.name === "discriminator") {
      const mapping = isJsonObject(member) && isJsonObject(member.mapping) ? member.mapping : {};
      for (const target of Object.values(mapping)) yield [referenceTo(String(target)), at];
    } else if (
      isContainer(member) &&
      (keyword ? keyword.holds : at.role === "schemas" || !key.startsWith("x-"))
    ) {
      const child = at.child(key);
      if (!child) continue;
      if (keyword?.holds === "map" && child.role === "data") yield* referencesInMap(child);
      else yield* referencesAt(child, inSchema || key === "schema" || child.role === "schema");
    }
  }
}

function* referencesInMap(map: Location): Generator<[string, Location]> {
  for (const name of isContainer(map.value) ? Object.keys(map.value) : []) {
    const schema = map.child(name);
    if (schema) yield* referencesAt(schema, true);
  }
}
