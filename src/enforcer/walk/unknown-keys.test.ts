import { describe, expect, it } from "vitest";
import { faultsOf, findingsOf } from "../../../test/enforcer/outcomes.js";

const strictly = (schema, value) => faultsOf(schema, value, { strict: true });
const keys = (...names) => ({ properties: Object.fromEntries(names.map((name) => [name, true])) });

describe("strict", () => {
  it("reports unknown keys at any depth, with their types", () => {
    const schema = { properties: { lines: { items: keys("sku") } } };
    const value = { lines: [{ sku: 1, gift: true }], admin: null };
    expect(findingsOf(schema, value)).toEqual([]);
    expect(findingsOf(schema, value, { strict: true })).toMatchObject([
      { path: "lines[0].gift", code: "unexpected_key", expected: "UNEXPECTED_KEY", actual: "boolean" },
      { path: "admin", actual: "null" },
    ]);
  });

  it("knows a key that any part of allOf or a reference names, also further in", () => {
    const schema = {
      $defs: { base: { properties: { id: true, meta: keys("a") } } },
      allOf: [{ $ref: "#/$defs/base" }, { properties: { meta: keys("b") }, required: ["name"] }],
    };
    expect(strictly(schema, { id: 1, name: 1, meta: { a: 1, b: 1, c: 1 } })).toEqual([
      "meta.c unexpected_key",
    ]);
  });

  it("knows only the keys of the branches that apply", () => {
    const branch = (kind, key) => ({ properties: { kind: { const: kind }, [key]: true } });
    const union = { oneOf: [branch("a", "x"), branch("b", "y")] };
    expect(strictly(union, { kind: "a", x: 1, y: 1 })).toEqual(["y unexpected_key"]);
    const conditional = { ...keys("kind"), if: branch("a", "kind2"), then: keys("x"), else: keys("y") };
    expect(strictly(conditional, { kind: "b", x: 1, y: 1 })).toEqual(["x unexpected_key"]);
    expect(strictly({ dependentSchemas: { a: keys("b") } }, { a: 1, b: 1 })).toEqual([]);
    expect(strictly({ dependentSchemas: { a: keys("b") } }, { b: 1 })).toEqual(["b unexpected_key"]);
  });

  it("does not blame the keys of a branch that fails for another reason", () => {
    const schema = { anyOf: [{ properties: { a: { type: "string" } } }, { required: ["b"] }] };
    expect(strictly(schema, { a: 1 })).toEqual(["a type"]);
  });

  it("leaves alone what the schema allows on purpose", () => {
    const value = { x1: { deep: 1 } };
    for (const schema of [
      true,
      {},
      { additionalProperties: true },
      { patternProperties: { "^x": {} } },
      { type: "object", const: value },
    ]) {
      expect(strictly(schema, value)).toEqual([]);
    }
    expect(strictly({ type: "object" }, value)).toEqual(["x1 unexpected_key"]);
    expect(strictly({ additionalProperties: keys("a") }, value)).toEqual(["x1.deep unexpected_key"]);
  });

  it("reports a key once when the schema forbids it too", () => {
    expect(strictly({ additionalProperties: false }, { a: 1 })).toEqual(["a unexpected_key"]);
  });

  it("follows tuples", () => {
    const schema = { prefixItems: [keys("a")], items: keys("b") };
    expect(strictly(schema, [{ a: 1 }, { b: 1 }, { a: 1 }])).toEqual(["[2].a unexpected_key"]);
  });
});
