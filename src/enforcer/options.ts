import type { Limits } from "../value/limits.js";
import type { Coercion } from "./coercions/index.js";
import type { Format } from "./formats/index.js";
import type { FindMeaning } from "./meaning.js";
import type { Validation } from "./validations/index.js";

export const DRAFTS = ["4", "6", "7", "2019-09", "2020-12", "openapi-3.0", "openapi-3.1"] as const;
export type Draft = (typeof DRAFTS)[number];
export const DEFAULT_DRAFT: Draft = "2020-12";

/** A user's own, by name. One with a built-in's name replaces it. */
export interface Extensions {
  readonly formats?: Readonly<Record<string, Format>>;
  readonly coercions?: Readonly<Record<string, Coercion>>;
  readonly validations?: Readonly<Record<string, Validation>>;
}

export interface SchemaOptions {
  /** Where the schema came from: the base of its references, and its name in problems. */
  readonly uri?: string;
  /** For a schema without `$schema`; 2020-12 by default. */
  readonly draft?: Draft;
  /** The other documents that references may reach, by URI. */
  readonly schemas?: Readonly<Record<string, unknown>>;
  /** A key that the schema does not name is a violation. */
  readonly strict?: boolean;
  /** `assert` by default. */
  readonly formats?: "assert" | "annotate";
  /** `ignore` by default. */
  readonly defaults?: "ignore" | "apply";
  /** Also for unknown formats; `refuse` by default. In `schemas` it is never refused. */
  readonly unknownKeywords?: "refuse" | "annotate";
  readonly extensions?: Extensions;
  /** What `concept` names. */
  readonly findMeaning?: FindMeaning | undefined;
  readonly limits?: Partial<Limits>;
}
