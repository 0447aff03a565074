import { KEYWORDS } from "../keywords/index.js";
import type { Keyword, Version, Vocabulary } from "../keywords/keyword.js";
import type { Draft } from "../options.js";

/** The keywords that count in a schema, and what they mean. */
export interface Dialect {
  readonly title: string;
  readonly version: Version;
  readonly openapi: "3.0" | "3.1" | undefined;
  readonly keywords: ReadonlyMap<string, Keyword>;
  /** Its meta-schema asks for `format` to be checked, whatever the options say. */
  readonly assertsFormats: boolean;
  /** The URI of a meta-schema that is the user's own. */
  readonly customMetaSchema?: string;
}

function dialect(title: string, version: Version, openapi?: "3.0" | "3.1"): Dialect {
  const known = KEYWORDS.filter(
    ({ since = 4, until = 2020, onlyIn }) =>
      since <= version && version <= until && (!onlyIn || (openapi && onlyIn.includes(openapi))),
  );
  const keywords = new Map(known.map((keyword) => [keyword.name, keyword]));
  return { title, version, openapi, keywords, assertsFormats: false };
}

export const DIALECTS: Readonly<Record<Draft, Dialect>> = {
  "4": dialect("draft 4", 4),
  "6": dialect("draft 6", 6),
  "7": dialect("draft 7", 7),
  "2019-09": dialect("draft 2019-09", 2019),
  "2020-12": dialect("draft 2020-12", 2020),
  "openapi-3.0": dialect("OpenAPI 3.0", 4, "3.0"),
  "openapi-3.1": dialect("OpenAPI 3.1", 2020, "3.1"),
};

const BY_ADDRESS: ReadonlyMap<string, Draft> = new Map([
  ["json-schema.org/draft-04/schema", "4"],
  ["json-schema.org/draft-06/schema", "6"],
  ["json-schema.org/draft-07/schema", "7"],
  ["json-schema.org/draft/2019-09/schema", "2019-09"],
  ["json-schema.org/draft/2020-12/schema", "2020-12"],
  ["json-schema.org/schema", "2020-12"],
  ["spec.openapis.org/oas/3.1/dialect/base", "openapi-3.1"],
]);

/** People write these with either scheme, and with or without the `#`. */
export function officialDialect(uri: string): Dialect | undefined {
  const draft = BY_ADDRESS.get(uri.replace(/^https?:\/\/|#$/g, ""));
  return draft && DIALECTS[draft];
}

const VOCABULARY = /^https:\/\/json-schema\.org\/draft\/(?:2019-09|2020-12)\/vocab\/([a-z-]+)$/;
const VOCABULARIES: ReadonlyMap<string, Vocabulary> = new Map([
  ["core", "core"],
  ["applicator", "applicator"],
  ["unevaluated", "unevaluated"],
  ["validation", "validation"],
  ["meta-data", "meta-data"],
  ["content", "content"],
  ["format", "format"],
  ["format-annotation", "format"],
  ["format-assertion", "format"],
]);

/** The dialect that a meta-schema's `$vocabulary` makes of `base`, or why it cannot be enforced. */
export function withVocabularies(base: Dialect, listed: Record<string, unknown>): Dialect | string {
  const inUse = new Set<Vocabulary>(["core", "openapi", "weir"]);
  let assertsFormats = false;
  for (const [uri, required] of Object.entries(listed)) {
    const name = VOCABULARY.exec(uri)?.[1] ?? "";
    const vocabulary = VOCABULARIES.get(name);
    if (vocabulary) inUse.add(vocabulary);
    else if (required) return `its meta-schema requires the vocabulary ${uri}, which Weir does not know`;
    if (name === "applicator" && base.version === 2019) inUse.add("unevaluated");
    if (name === "format-assertion" || (name === "format" && required)) assertsFormats = true;
  }
  const all = DIALECTS[base.version === 2019 ? "2019-09" : "2020-12"].keywords;
  const keywords = new Map([...all].filter(([, keyword]) => inUse.has(keyword.vocabulary)));
  return { ...base, title: "this schema's vocabularies", keywords, assertsFormats };
}
