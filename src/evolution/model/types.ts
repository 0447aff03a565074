import { allowsType, commonTypes, eitherTypes, type Types } from "../../enforcer/schema/types.js";
import { jsonTypeOf } from "../../value/json-value.js";
import type { JsonType } from "../../value/shape.js";
import type { Keywords } from "./model.js";

export type { Types };

const ALL: readonly JsonType[] = ["object", "array", "string", "number", "boolean", "null"];

/** The keywords that judge one type of value, and let the others pass. */
export const KEYWORDS_ON = {
  string: ["format", "minLength", "maxLength", "pattern"],
  number: ["format", "minimum", "maximum", "exclusiveMinimum", "exclusiveMaximum", "multipleOf"],
  array: ["prefixItems", "items", "contains", "minItems", "maxItems", "uniqueItems"],
  object: [
    ...["required", "properties", "patternProperties", "additionalProperties", "propertyNames"],
    ...["minProperties", "maxProperties", "dependentRequired", "dependentSchemas"],
  ],
} as const satisfies Record<string, readonly string[]>;

export const hasAny = (schema: Keywords, keywords: readonly string[]): boolean =>
  keywords.some((keyword) => keyword in schema);

/** The types that a schema leaves, of those that the schemas around it allow. */
export const typesLeft = (schema: Keywords, around: Types): Types => commonTypes([schema.type, around]);

export const spelledOut = (types: Types): readonly JsonType[] => types ?? ALL;

/** The listed values that have one of the types. */
export function valuesLeft(values: readonly unknown[], types: Types): unknown[] {
  return values.filter((value) => allowsType(types, jsonTypeOf(value)));
}

export const typesOfValues = (values: readonly unknown[]): Types =>
  eitherTypes([values.map((value) => jsonTypeOf(value) as JsonType)]);
