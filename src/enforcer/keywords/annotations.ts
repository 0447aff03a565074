import type { Keyword, Vocabulary } from "./keyword.js";

function inert(vocabulary: Vocabulary, names: readonly string[], where: Partial<Keyword> = {}): Keyword[] {
  return names.map((name) => ({ name, vocabulary, read: () => undefined, ...where }));
}

/** Keywords that judge nothing. Those that only describe are harmless, so every draft may have them. */
export const annotations = [
  ...inert("core", ["$schema", "$comment"]),
  ...inert("core", ["id"], { until: 4 }),
  ...inert("core", ["$id"], { since: 6 }),
  ...inert("core", ["$anchor", "$vocabulary"], { since: 2019 }),
  ...inert("core", ["$recursiveAnchor"], { since: 2019, until: 2019 }),
  ...inert("core", ["$dynamicAnchor"], { since: 2020 }),
  ...inert("meta-data", ["title", "description", "examples", "readOnly", "writeOnly"]),
  ...inert("content", ["contentEncoding", "contentMediaType"]),
  ...inert("content", ["contentSchema"], { since: 2019, holds: "schemas" }),
  ...inert("openapi", ["example", "externalDocs", "xml"], { onlyIn: ["3.0", "3.1"] }),
];
