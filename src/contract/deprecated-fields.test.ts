import { expect, test } from "vitest";
import { defineContract } from "../index.js";

const OLD = { type: "string", deprecated: true };
const contractOf = (schema, more) => defineContract({ name: "a", schema, ...more });
const warningsOf = (schema, value, more) => {
  const { valid, warnings } = contractOf(schema, more).check(value);
  expect(valid).toBe(true);
  return warnings.map(({ path }) => path);
};

test.each([
  ["a field", { properties: { a: OLD } }, { a: "x" }, ["a"]],
  [
    "a field that is absent or null",
    { properties: { a: { deprecated: true }, constructor: OLD } },
    { a: null },
    [],
  ],
  [
    "a field of items, once",
    { properties: { l: { items: { properties: { a: OLD } } } } },
    { l: [{}, { a: "x" }, { a: "y" }] },
    ["l[1].a"],
  ],
  [
    "an object, and not what is in it",
    { properties: { o: { deprecated: true, properties: { a: OLD } } } },
    { o: { a: "x" } },
    ["o"],
  ],
  [
    "a referenced type",
    { properties: { a: { $ref: "#/$defs/old" } }, $defs: { old: OLD } },
    { a: "x" },
    ["a"],
  ],
  ["a recursive schema", { properties: { a: OLD, next: { $ref: "#" } } }, { a: "x" }, ["a"]],
  [
    "a field that another branch keeps",
    { anyOf: [{ properties: { a: OLD } }, { properties: { a: {} } }] },
    { a: "x" },
    [],
  ],
  ["deprecated: false", { properties: { a: { deprecated: false } } }, { a: 1 }, []],
])("%s", (_name, schema, value, paths) => {
  expect(warningsOf(schema, value)).toEqual(paths);
});

test("a default that Weir fills in is not a use", () => {
  expect(warningsOf({ properties: { a: { ...OLD, default: "x" } } }, {}, { defaults: "apply" })).toEqual([]);
});

test.each([
  [{ ...OLD, sunset: "soon" }, '"sunset" must be a date such as 2027-06-30'],
  [
    { ...OLD, replaced_by: "emial" },
    'replaced_by of a: the schema has no field "emial". Did you mean "email"?',
  ],
])("%j is refused at load", (a, cause) => {
  expect(() => contractOf({ properties: { a, email: {} } })).toThrow(cause);
});
