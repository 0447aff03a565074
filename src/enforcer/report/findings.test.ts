import { describe, expect, it } from "vitest";
import { faultsOf, findingsOf } from "../../../test/enforcer/outcomes.js";

describe("a violation", () => {
  it("has its exact path, and all its parts", () => {
    const schema = { properties: { nodes: { items: { properties: { is_active: { type: "boolean" } } } } } };
    expect(findingsOf(schema, { nodes: [{ is_active: true }, { is_active: "yes" }] })).toEqual([
      {
        path: "nodes[1].is_active",
        expected: "boolean",
        actual: "string",
        code: "type",
        severity: "error",
        message: "nodes[1].is_active must be a boolean, not a string",
        label: "nodes[].is_active",
      },
    ]);
  });

  it.each([
    [
      { type: ["string", "null"] },
      1.5,
      "$",
      "type",
      "string | null",
      "number",
      "the message must be a string or null, not a number",
    ],
    [
      { required: ["a"], properties: { a: { type: "integer" } } },
      {},
      "a",
      "required",
      "integer",
      "MISSING",
      "a is required",
    ],
    [
      { allOf: [{ required: ["a"] }, { properties: { a: { enum: ["x"] } } }] },
      {},
      "a",
      "required",
      "string",
      "MISSING",
      "a is required",
    ],
    [{ required: ["b.c"] }, {}, '["b.c"]', "required", "any", "MISSING", '["b.c"] is required'],
    [
      { dependentRequired: { a: ["b"] } },
      { a: 1 },
      "b",
      "required",
      "any",
      "MISSING",
      'b is required when "a" is given',
    ],
    [
      { additionalProperties: false },
      { a: true },
      "a",
      "unexpected_key",
      "UNEXPECTED_KEY",
      "boolean",
      "a is not a key that the contract allows",
    ],
    [{ minimum: 0 }, -5, "$", "minimum", ">= 0", "-5", "the message must be at least 0, but is -5"],
    [
      { enum: ["EUR", "USD"] },
      "GBP",
      "$",
      "enum",
      'one of "EUR", "USD"',
      '"GBP"',
      'the message must be one of "EUR", "USD", but is "GBP"',
    ],
    [
      { prefixItems: [true], items: false },
      [1, 2],
      "[1]",
      "items",
      "no item",
      "integer",
      "[1] is not an item that the contract allows",
    ],
    [
      { propertyNames: { maxLength: 1 } },
      { ab: 1 },
      "ab",
      "propertyNames",
      "at most 1 character",
      '"ab"',
      "ab is a key that must have at most 1 character",
    ],
    [{ not: { const: 0 } }, 0, "$", "not", "not 0", "0", "the message must not be 0, but is 0"],
  ])("of %j on %j is worded", (schema, value, path, code, expected, actual, message) => {
    expect(findingsOf(schema, value)).toMatchObject([{ path, code, expected, actual, message }]);
  });

  it("shows at most 80 characters of a value", () => {
    expect(findingsOf({ maxLength: 1 }, "x".repeat(500))[0].actual).toBe(`"${"x".repeat(78)}…`);
  });

  it("of type stands alone", () => {
    expect(faultsOf({ type: "string", enum: ["a"], validations: { is_email: null } }, 7)).toEqual(["$ type"]);
  });
});

describe("violations", () => {
  it("come in the schema's order", () => {
    const schema = { required: ["c", "a"], properties: { a: true, b: { type: "string" }, c: true } };
    expect(faultsOf(schema, { b: 1 })).toEqual(["a required", "b type", "c required"]);
  });

  it("come from coercions, then the schema, then validations", () => {
    const properties = {
      a: { validations: { min_length: { threshold: 3 } } },
      b: { type: "string" },
      c: { type: "integer", coercion: "coerce_to_integer" },
    };
    expect(faultsOf({ properties }, { a: "x", b: 1, c: "x" })).toEqual([
      "c coercion",
      "b type",
      "a min_length",
    ]);
  });

  it("of a list's validation are not hidden by an item's", () => {
    const schema = { items: { type: "string" }, validations: { is_unique: null } };
    expect(faultsOf(schema, ["a", "a", 1])).toEqual(["[2] type", "$ is_unique"]);
  });
});

describe("pii", () => {
  const SECRET = "ada@example.com";
  const email = { type: "string", maxLength: 3, pii: true };

  it.each([
    ["the field", { properties: { email } }, { email: SECRET }],
    ["a marked parent", { pii: true, properties: { email: { maxLength: 3 } } }, { email: SECRET }],
    ["a failing parent", { minProperties: 2, properties: { email: { pii: true } } }, { email: SECRET }],
    [
      "a failing list",
      { uniqueItems: true, items: { properties: { email: { pii: true } } } },
      [{ email: SECRET }, { email: SECRET }],
    ],
    ["a reference", { $defs: { email }, properties: { to: { $ref: "#/$defs/email" } } }, { to: SECRET }],
    [
      "a sibling",
      { allOf: [{ properties: { to: { pii: true } } }, { properties: { to: { const: "x" } } }] },
      { to: SECRET },
    ],
    [
      "another branch",
      {
        anyOf: [
          { type: "integer", pii: true },
          { type: "string", maxLength: 3 },
        ],
      },
      SECRET,
    ],
    ["two matching branches", { oneOf: [{ properties: { to: { pii: true } } }, {}] }, { to: SECRET }],
    [
      "a union's tag",
      { oneOf: [{ properties: { to: { const: 1, pii: true } } }, { properties: { to: { const: 2 } } }] },
      { to: SECRET },
    ],
    ["a pattern", { patternProperties: { "^e": email } }, { email: SECRET }],
    ["other keys", { unevaluatedProperties: email }, { email: SECRET }],
    ["contains", { contains: email }, [SECRET]],
    ["a coercion", { pii: true, coercion: "coerce_to_integer" }, SECRET],
    ["a validation", { pii: true, validations: { is_url: null } }, SECRET],
    ["a marked map's keys", { pii: true, additionalProperties: { minimum: 0 } }, { [SECRET]: -1 }],
    ["marked keys", { propertyNames: email }, { [SECRET]: 1 }],
  ])("is hidden through %s", (_, schema, value) => {
    const findings = findingsOf(schema, value);
    expect(findings).toMatchObject([{ actual: "REDACTED" }]);
    expect(JSON.stringify(findings)).not.toContain("ada");
  });

  it("is hidden beside a draft 7 reference", () => {
    const schema = {
      definitions: { short: { maxLength: 3 } },
      items: { $ref: "#/definitions/short", pii: true },
    };
    expect(findingsOf(schema, [SECRET], { draft: "7" })[0].actual).toBe("REDACTED");
  });

  it("leaves types and other fields to be seen", () => {
    const findings = findingsOf({ properties: { email, age: { minimum: 0 } } }, { email: 1, age: -1 });
    expect(findings.map(({ actual }) => actual)).toEqual(["integer", "-1"]);
  });
});

describe("error_message", () => {
  const messages = (schema, value) => findingsOf(schema, value).map(({ message }) => message);

  it("as text speaks for its own value, also when that is absent", () => {
    const schema = {
      error_message: "Not an order",
      type: "object",
      required: ["id", "at"],
      properties: { id: { type: "string", error_message: "Give an id" } },
    };
    expect(messages(schema, 1)).toEqual(["Not an order"]);
    expect(messages(schema, { id: 1, at: 1 })).toEqual(["Give an id"]);
    expect(messages(schema, {})).toEqual(["Give an id", "at is required"]);
  });

  it("as a mapping speaks for the codes that it lists", () => {
    const schema = { minLength: 3, pattern: "^a", error_message: { minLength: "Too short" } };
    expect(messages(schema, "b")).toEqual(["Too short", 'the message must match ^a, but is "b"']);
    const closed = { additionalProperties: false, error_message: { unexpected_key: "No extras" } };
    expect(messages(closed, { a: 1 })).toEqual(["No extras"]);
  });

  it("covers references and coercions", () => {
    expect(messages({ $defs: { n: { minimum: 1 } }, $ref: "#/$defs/n", error_message: "Mine" }, 0)).toEqual([
      "Mine",
    ]);
    expect(messages({ coercion: "coerce_to_integer", error_message: "Digits" }, "x")).toEqual(["Digits"]);
  });
});

describe("a label", () => {
  const labels = (schema, value, options) => findingsOf(schema, value, options).map(({ label }) => label);

  it("has no word of the message's", () => {
    const map = { additionalProperties: { properties: { n: { type: "integer" } } } };
    expect(labels({ properties: { map } }, { map: { k: { n: "" } }, extra: 1 }, { strict: true })).toEqual([
      "map.*.n",
      "*",
    ]);
    expect(labels({ items: { patternProperties: { "^a": false } } }, [{ abc: 1 }])).toEqual(["[].*"]);
  });

  it("is a recursive path's first level", () => {
    const tree = { properties: { name: { type: "string" }, children: { items: { $ref: "#" } } } };
    const value = { name: 1, children: [{ name: 1, children: [{ children: [{ name: 1 }] }] }] };
    expect(labels(tree, value)).toEqual(["name", "children[].name", "children[].name"]);
  });

  it("tells two uses of one definition apart", () => {
    const address = { $ref: "#/$defs/address" };
    const schema = { $defs: { address: { required: ["zip"] } }, properties: { from: address, to: address } };
    expect(labels(schema, { from: {}, to: {} })).toEqual(["from.zip", "to.zip"]);
  });
});
