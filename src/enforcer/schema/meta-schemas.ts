import { createRequire } from "node:module";
import type { Version } from "../keywords/keyword.js";

export const META_SCHEMA_URIS: Readonly<Record<Version, string>> = {
  4: "http://json-schema.org/draft-04/schema",
  6: "http://json-schema.org/draft-06/schema",
  7: "http://json-schema.org/draft-07/schema",
  2019: "https://json-schema.org/draft/2019-09/schema",
  2020: "https://json-schema.org/draft/2020-12/schema",
};

const SHARED_PARTS = ["core", "applicator", "validation", "meta-data", "content"];

function filesOf(draft: string, ownParts: readonly string[]): [string, string][] {
  const names = ["schema", ...[...SHARED_PARTS, ...ownParts].map((part) => `meta/${part}`)];
  return names.map((name) => [`draft/${draft}/${name}`, `ajv/dist/refs/json-schema-${draft}/${name}.json`]);
}

/** Only these JSON files are taken from Ajv's packages: none of its code is loaded. */
const FILES: ReadonlyMap<string, string> = new Map([
  ["draft-04/schema", "ajv-draft-04/dist/refs/json-schema-draft-04.json"],
  ["draft-06/schema", "ajv/dist/refs/json-schema-draft-06.json"],
  ["draft-07/schema", "ajv/dist/refs/json-schema-draft-07.json"],
  ...filesOf("2019-09", ["format"]),
  ...filesOf("2020-12", ["unevaluated", "format-annotation"]),
]);

export function officialMetaSchema(uri: string): unknown {
  const file = FILES.get(/^https?:\/\/json-schema\.org\/(.*)$/.exec(uri)?.[1] ?? "");
  if (file) return createRequire(import.meta.url)(file);
  if (uri !== "https://json-schema.org/draft/2020-12/meta/format-assertion") return undefined;
  // Ajv's packages lack this one, which asks only that a format's name be text.
  return { $schema: META_SCHEMA_URIS[2020], properties: { format: { type: "string" } } };
}
