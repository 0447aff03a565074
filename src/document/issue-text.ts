import type { z } from "zod";
import { didYouMean } from "../errors/suggest.js";
import { jsonTypeOf } from "../value/json-value.js";
import { valueAt } from "./value-at.js";

export const NOT_VALID = "is not valid";

const KINDS: Readonly<Record<string, string>> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  integer: "a number",
  boolean: "true or false",
  array: "a list",
  tuple: "a list",
  object: "a mapping",
  record: "a mapping",
  null: "empty",
};

export const kindOf = (type: string): string => KINDS[type] ?? type;

export function listOf(words: readonly string[], joint: "and" | "or"): string {
  return words.length < 2 ? words.join("") : `${words.slice(0, -1).join(", ")} ${joint} ${words.at(-1)}`;
}

/** What is wrong, as the rest of a sentence that starts with the key. */
export function describeIssue(issue: z.core.$ZodRawIssue): string {
  switch (issue.code) {
    case "invalid_type":
      return wrongType(issue.expected, issue.input);
    case "invalid_value":
      return notOneOf(issue.values, issue.input);
    case "invalid_union":
      if (!Array.isArray(issue.options)) return NOT_VALID;
      return notOneOf(issue.options, valueAt(issue.input, [String(issue.discriminator)]));
    case "too_small":
      if (issue.minimum === 1 && issue.origin in UNITS) return "must not be empty";
      return bound(issue.inclusive ? "at least" : "more than", issue.minimum, issue.origin);
    case "too_big":
      return bound(issue.inclusive ? "at most" : "less than", issue.maximum, issue.origin);
    case "invalid_format":
      return issue.format === "regex" ? `must match ${issue.pattern}` : `must be a valid ${issue.format}`;
    case "not_multiple_of":
      return `must be a multiple of ${issue.divisor}`;
    default:
      return NOT_VALID;
  }
}

function wrongType(expected: string, input: unknown): string {
  const actual = jsonTypeOf(input);
  if (expected === "int" || (expected === "boolean" && actual === "string"))
    return `must be ${kindOf(expected)}`;
  const guessed = expected === "string" && ["integer", "number", "boolean"].includes(actual);
  return `must be ${kindOf(expected)}, not ${kindOf(actual)}${guessed ? ". Put it in quotes" : ""}`;
}

function notOneOf(values: readonly unknown[], input: unknown): string {
  const words = values.map(String);
  return `must be ${listOf(words, "or")}.${typeof input === "string" ? didYouMean(input, words) : ""}`;
}

const UNITS: Readonly<Record<string, string>> = { string: "characters", array: "items" };

function bound(relation: string, limit: number | bigint, origin: string): string {
  const unit = UNITS[origin];
  return unit ? `must have ${relation} ${limit} ${unit}` : `must be ${relation} ${limit}`;
}
