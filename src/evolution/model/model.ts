import type { Numeric } from "../../value/exact-number.js";
import type { JsonType } from "../../value/shape.js";

/** A contract's schema in one dialect and one document, which is all that an export has to know. */
export interface Model {
  readonly root: string;
  /** By a name that is an identifier. The root comes first. */
  readonly definitions: Map<string, Schema>;
}

export type Schema = boolean | Keywords;

/** Draft 2020-12's keywords, but `$ref` is a definition's name, and patterns are as their author wrote them. */
export interface Keywords {
  /** Which field this is, for a person: `items[].sku`. */
  at?: string;
  notes?: Notes;

  $ref?: string;
  type?: readonly JsonType[];
  enum?: readonly unknown[];
  format?: string;
  minimum?: Numeric;
  maximum?: Numeric;
  exclusiveMinimum?: Numeric;
  exclusiveMaximum?: Numeric;
  multipleOf?: Numeric;
  minLength?: number;
  maxLength?: number;
  pattern?: string;

  prefixItems?: Schema[];
  items?: Schema;
  unevaluatedItems?: Schema;
  contains?: Schema;
  minContains?: number;
  maxContains?: number;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;

  required?: string[];
  properties?: Map<string, Schema>;
  patternProperties?: Map<string, Schema>;
  additionalProperties?: Schema;
  unevaluatedProperties?: Schema;
  propertyNames?: Schema;
  minProperties?: number;
  maxProperties?: number;
  dependentRequired?: ReadonlyMap<string, readonly string[]>;
  dependentSchemas?: Map<string, Schema>;

  allOf?: Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  not?: Schema;
  if?: Schema;
  then?: Schema;
  else?: Schema;
}

/** What a schema says beside its verdict. */
export interface Notes {
  readonly title: string | undefined;
  readonly description: string | undefined;
  readonly default: unknown;
  readonly examples: unknown[] | undefined;
  readonly deprecated: boolean;
  readonly sunset: string | undefined;
  readonly replacedBy: string | undefined;
  readonly pii: boolean;
  /** The full name. */
  readonly concept: string | undefined;
  /** Its own, or else its concept's. */
  readonly unit: string | undefined;
  /** As written, whether or not it is checked. */
  readonly format: string | undefined;
  readonly coercions: readonly string[];
  /** Those that no keyword can stand for. */
  readonly validations: readonly string[];
}

export const SINGLE = [
  "items",
  "unevaluatedItems",
  "contains",
  "additionalProperties",
  "unevaluatedProperties",
  "propertyNames",
  "not",
  "if",
  "then",
  "else",
] as const;
export const LISTED = ["prefixItems", "allOf", "anyOf", "oneOf"] as const;
export const NAMED = ["properties", "patternProperties", "dependentSchemas"] as const;

/** The schema and all that are written inside it. References are not followed. */
export function within(schema: Schema | undefined): Keywords[] {
  if (typeof schema !== "object") return [];
  const inner = [
    ...SINGLE.map((keyword) => schema[keyword]),
    ...LISTED.flatMap((keyword) => schema[keyword] ?? []),
    ...NAMED.flatMap((keyword) => [...(schema[keyword]?.values() ?? [])]),
  ];
  return [schema, ...inner.flatMap(within)];
}

export const everySchema = ({ definitions }: Model): Keywords[] => [...definitions.values()].flatMap(within);

/** Adds a schema that must hold too. */
export function conjoin(schema: Keywords, other: Schema): void {
  if (other !== true) schema.allOf = [...(schema.allOf ?? []), other];
}

/** Adds keywords beside the schema's own, or under `allOf` if it has one of them already. */
export function merge(schema: Keywords, more: Keywords): void {
  if (Object.keys(more).some((keyword) => keyword in schema)) conjoin(schema, more);
  else Object.assign(schema, more);
}
