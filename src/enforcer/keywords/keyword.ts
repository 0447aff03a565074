import type { Program } from "../emit/program.js";
import type { Site } from "../emit/site.js";
import type { SchemaNode, Settings } from "../schema/node.js";
import type { Reading } from "../schema/reading.js";

export type Version = 4 | 6 | 7 | 2019 | 2020;

export type Vocabulary =
  | "core"
  | "applicator"
  | "unevaluated"
  | "validation"
  | "format"
  | "content"
  | "meta-data"
  | "openapi"
  | "weir";

/** A value that is being judged by a schema with branches. */
export interface Taking {
  readonly node: SchemaNode;
  readonly value: unknown;
  readonly depth: number;
  readonly program: Program;
}

export interface Keyword<Setting = unknown> {
  readonly name: string;
  readonly vocabulary: Vocabulary;
  readonly since?: Version;
  readonly until?: Version;
  /** The versions of OpenAPI that have it, if JSON Schema does not. */
  readonly onlyIn?: readonly ("3.0" | "3.1")[];
  /** The type of value that it judges. It lets all others pass. */
  readonly on?: "string" | "number" | "array" | "object";
  /** Its value is a schema or a list of them, a mapping from names to schemas, or a reference to one. */
  readonly holds?: "schemas" | "map" | "reference";
  /** Those schemas judge the same value, always or sometimes; or its members, by position or by content. */
  readonly applies?: "always" | "sometimes" | "members" | "some members";
  /**
   * Turns a value that the meta-schema has accepted into the setting, or into undefined for no effect.
   * Without it the setting is the value, with nodes in the place of schemas.
   */
  read?(value: unknown, reading: Reading): Setting | undefined;
  emit?(site: Site, setting: Setting): void;
  /** Those of its `sometimes` schemas that describe a value. */
  taken?(setting: Setting, taking: Taking): readonly SchemaNode[];
}

/** Ties a keyword's functions to the type of its setting. */
export function defineKeyword<Name extends keyof Settings>(
  keyword: Keyword<Settings[Name]> & { readonly name: Name },
): Keyword {
  return keyword;
}
