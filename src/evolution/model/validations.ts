import { toEcma } from "../../pattern/dialects.js";
import type { Numeric } from "../../value/exact-number.js";
import { isJsonObject } from "../../value/json-value.js";
import type { Keywords } from "./model.js";

/** Given the validation's one argument, which the enforcer has checked. */
type Translation = (argument: never) => Keywords | undefined;

const matching = (pattern: string) => () => ({ pattern });

const TRANSLATIONS = new Map<string, Translation>(
  Object.entries({
    min_length: (least: number) => ({ minLength: least, minItems: least, minProperties: least }),
    max_length: (most: number) => ({ maxLength: most, maxItems: most, maxProperties: most }),
    only_allow: (values: unknown[]) => ({ enum: values }),
    greater_than_or_equal_to: (minimum: Numeric) => ({ minimum }),
    less_than_or_equal_to: (maximum: Numeric) => ({ maximum }),
    is_positive: (bound: Numeric = 0) => ({ exclusiveMinimum: bound }),
    is_unique: () => ({ uniqueItems: true }),
    no_capital_characters: matching(String.raw`^\P{Uppercase}*$`),
    no_special_characters: matching(String.raw`^[a-zA-Z\d\s]*$`),
    non_empty_string: matching(String.raw`\S`),
    is_email: matching(String.raw`^[\w.%+-]+@[a-zA-Z\d.-]+\.[a-zA-Z][a-zA-Z]+$`),
    is_url: matching(String.raw`^https?://[^\s/$.?#]\S+$`),
    is_alphanumeric: matching(String.raw`^[\p{L}\p{N}]+$`),
    is_numeric_string: matching(String.raw`^-?\d+(?:\.\d+)?$`),
    matches_regex(written: string) {
      const { source, flags } = toEcma(written);
      return { pattern: flags === "" ? `^(?:${source})` : `(?${flags})\\A(?:${source})` };
    },
  }),
);

/** The keywords that mean the same as a built-in validation. */
export function keywordsOfValidation(name: string, args: unknown): Keywords | undefined {
  const [argument] = isJsonObject(args) ? Object.values(args) : [args === true ? undefined : args];
  return TRANSLATIONS.get(name)?.((argument ?? undefined) as never);
}
