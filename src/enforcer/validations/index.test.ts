import { expect, test } from "vitest";
import { VALIDATIONS } from "./index.js";

// The verdicts are tested from the table in docs/coercions.md.
test.each([
  ["min_length", { threshold: 3 }, "length >= 3"],
  ["max_length", 0, "length <= 0"],
  ["only_allow", ["a", null], 'one of ["a",null]'],
  ["greater_than_or_equal_to", 0, ">= 0"],
  ["less_than_or_equal_to", { threshold: 1.5 }, "<= 1.5"],
  ["is_positive", {}, "> 0"],
  ["is_positive", true, "> 0"],
  ["is_positive", { threshold: 10 }, "> 10"],
  ["matches_regex", "a+", "text that starts with a match of a+"],
  ["is_email", true, "an email address"],
  ["is_unique", {}, "a list of unique items"],
])("%s with %j expects %s", (name, args, expected) => {
  expect(VALIDATIONS[name](args).expected).toBe(expected);
});

test.each([
  ["min_length", null, 'the argument "threshold" is missing; it must be a whole number, 0 or more'],
  ["min_length", { treshold: 3 }, 'unknown argument "treshold"; it takes "threshold"'],
  ["max_length", { threshold: -1 }, '"threshold" must be a whole number, 0 or more, not -1'],
  ["is_positive", { threshold: "0" }, '"threshold" must be a number, not "0"'],
  ["is_positive", false, '"threshold" must be a number, not false'],
  ["only_allow", { allowed_values: [] }, '"allowed_values" must be a list of one value or more, not []'],
  ["matches_regex", { pattern: "(a" }, "unterminated group"],
  ["is_email", false, "it takes no arguments, so write null in place of false"],
  ["is_unique", { by: "id" }, 'it takes no arguments, so write null in place of {"by":"id"}'],
])("%s with %j is refused", (name, args, cause) => {
  expect(() => VALIDATIONS[name](args)).toThrow(cause);
});

test("only_allow compares arrays and objects by content", () => {
  const check = VALIDATIONS.only_allow([{ a: [1] }, null]);
  expect([{ a: [1] }, null, { a: [2] }].map(check.test)).toEqual([true, true, false]);
});

test.each(["is_email", "is_url", "is_alphanumeric", "is_numeric_string", "no_special_characters"])(
  "%s answers on a very long text",
  (name) => {
    for (const start of ["", "a@", "http://"]) {
      for (const unit of ["1", "a", "a.", "ł"]) {
        expect(VALIDATIONS[name](null).test(`${start}${unit.repeat(1_000_000)} !`)).toBe(false);
      }
    }
  },
);
