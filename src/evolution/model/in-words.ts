// What a page says of one field.

import { stringifyJson } from "../../value/stringify.js";
import type { Keywords, Schema } from "./model.js";

/** `#` stands for the keyword's value. */
const PHRASES = {
  minimum: "at least #",
  exclusiveMinimum: "greater than #",
  maximum: "at most #",
  exclusiveMaximum: "less than #",
  multipleOf: "a multiple of #",
  minLength: "length at least #",
  maxLength: "length at most #",
  minItems: "items: at least #",
  maxItems: "items: at most #",
  uniqueItems: "unique items",
  minProperties: "keys: at least #",
  maxProperties: "keys: at most #",
};

/** How a user's words are written into the page. */
export interface Markup {
  code(written: string): string;
  text(written: string): string;
}

export const partsOf = (schema: Schema): Keywords[] =>
  typeof schema === "object"
    ? [schema, ...(schema.allOf ?? []).flatMap(partsOf)]
    : schema
      ? []
      : [{ enum: [] }];

export const branchesOf = ({ anyOf = [], oneOf = [] }: Keywords): Schema[] => [...anyOf, ...oneOf];

export function checksInWords(schema: Keywords, { code, text }: Markup): string[] {
  const json = (value: unknown): string => code(stringifyJson(value));
  const { enum: values = [], pattern, dependentRequired = [], notes } = schema;
  return [
    ...(notes?.coercions ?? []).map((name) => `first ${code(name)}`),
    ...(values.length > 0
      ? [`${values.length > 1 ? "one of" : "exactly"} ${values.map(json).join(", ")}`]
      : []),
    ...Object.entries(PHRASES).flatMap(([keyword, phrase]) =>
      keyword in schema ? phrase.replace("#", String(Reflect.get(schema, keyword))) : [],
    ),
    ...(pattern === undefined ? [] : [`matches ${code(pattern)}`]),
    ...[...dependentRequired].map(([key, needed]) => `${json(key)} needs ${json(needed)}`),
    ...((schema.additionalProperties ?? schema.unevaluatedProperties) === false ? ["no other keys"] : []),
    ...(schema.oneOf ? ["only one option may match"] : []),
    ...(notes?.validations ?? []).map(text),
  ];
}
