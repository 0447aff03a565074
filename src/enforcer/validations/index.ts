import { atLeast, atMost, isPositive } from "./bounds.js";
import { maxLength, minLength } from "./length.js";
import { isUnique, onlyAllow } from "./members.js";
import {
  isAlphanumeric,
  isEmail,
  isNumericString,
  isUrl,
  matchesRegex,
  noCapitals,
  nonEmpty,
  noSpecialCharacters,
} from "./text.js";
import type { Validation } from "./validation.js";

export type { Validation } from "./validation.js";

export const VALIDATIONS: Readonly<Record<string, Validation>> = {
  min_length: minLength,
  max_length: maxLength,
  only_allow: onlyAllow,
  greater_than_or_equal_to: atLeast,
  less_than_or_equal_to: atMost,
  is_positive: isPositive,
  no_capital_characters: noCapitals,
  no_special_characters: noSpecialCharacters,
  non_empty_string: nonEmpty,
  matches_regex: matchesRegex,
  is_email: isEmail,
  is_url: isUrl,
  is_alphanumeric: isAlphanumeric,
  is_numeric_string: isNumericString,
  is_unique: isUnique,
};
