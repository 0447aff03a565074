import fc from "fast-check";
import { expect, test } from "vitest";
import { compileSchema } from "../index.js";

const SCHEMA = {
  required: ["a"],
  properties: {
    a: { type: "integer", minimum: 1, multipleOf: 2 },
    secret: { pii: true, enum: [1] },
    worded: { $ref: "#/$defs/small" },
  },
  $defs: { small: { maximum: 0 }, text: { type: "string" } },
  if: { required: ["secret"] },
  then: { properties: { b: { $ref: "#/$defs/text", error_message: "give text" } } },
  else: { properties: { b: { $ref: "#/$defs/text" } } },
};

test("a message's findings do not depend on the messages before it", () => {
  const { check } = compileSchema(SCHEMA);
  const value = fc.constantFrom(0, -1, 1, 3, "0", null, "a text that is too long to be kept");
  const message = fc.dictionary(fc.constantFrom("a", "b", "secret", "worded"), value);
  const isAsFirst = (each) => void expect(check(each)).toEqual(compileSchema(SCHEMA).check(each));
  fc.assert(fc.property(message, isAsFirst), { seed: 9, numRuns: 200 });
});

test("messages with the same fault share its finding, unless that quotes a long value", () => {
  const { check } = compileSchema({ enum: [1] });
  const isShared = (value) => new Set([value, value].map((each) => check(each).findings[0])).size === 1;
  expect(["GBP", "a text that is too long to be kept"].map(isShared)).toEqual([true, false]);
});
