import { expect, test } from "vitest";
import { defineContract } from "../index.js";

const cyclic = {};
cyclic.self = cyclic;

const coercing = (mine) =>
  defineContract(
    { name: "a", schema: { properties: { n: { coercion: "mine" } } } },
    { extensions: { coercions: { mine } } },
  );

test.each([
  ["a cycle", cyclic],
  ["a Set", new Set([1])],
  ["a date that is none", [new Date(Number.NaN)]],
  ["NaN", Number.NaN],
  ["a promise", Promise.resolve(1)],
])("a coercion that gives %s has not converted the value", (_name, result) => {
  expect(coercing(() => result).check({ n: 1 }).errors).toMatchObject([{ code: "coercion", path: "n" }]);
});

test("a coercion may give nested data, and what has a JSON form", () => {
  expect(coercing(() => ({ at: [new Date(0), 1n] })).check({ n: 1 }).valid).toBe(true);
});

test("an async extension is refused at load", () => {
  expect(() => coercing(async () => 1)).toThrow("and not async");
});

test.each([
  { type: "string", format: "email" },
  { type: "array", items: "string" },
])("%j under fields is refused as JSON Schema", (a) => {
  expect(() => defineContract({ name: "a", fields: { a } })).toThrow("fields.a is JSON Schema");
});
