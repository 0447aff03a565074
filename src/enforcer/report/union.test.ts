import { describe, expect, it } from "vitest";
import { faultsOf, findingsOf } from "../../../test/enforcer/outcomes.js";

const object = (properties) => ({ type: "object", properties, required: Object.keys(properties) });
const text = { type: "string" };

describe.each(["oneOf", "anyOf"])("a failed %s", (keyword) => {
  const card = object({ kind: { const: "card" }, number: text, expiry: text, holder: text });
  const cash = object({ kind: { const: "cash" } });
  const payment = { [keyword]: [cash, card] };

  it("reports the branch that its tag names, though another has fewer faults", () => {
    expect(faultsOf(payment, { kind: "card", number: 4 })).toEqual([
      "number type",
      "expiry required",
      "holder required",
    ]);
  });

  it("reports a tag that no branch has, with all that they do", () => {
    expect(findingsOf(payment, { kind: "gold" })).toMatchObject([
      { path: "kind", code: "enum", expected: 'one of "cash", "card"', actual: '"gold"' },
    ]);
    expect(findingsOf(payment, {})).toMatchObject([{ path: "kind", code: "required", expected: "string" }]);
  });

  it("finds tags through references, allOf and inner unions", () => {
    const schema = {
      $defs: { card, other: { oneOf: [cash, object({ kind: { enum: ["gift"] }, code: text })] } },
      [keyword]: [{ allOf: [{ $ref: "#/$defs/card" }] }, { $ref: "#/$defs/other" }],
    };
    expect(faultsOf(schema, { kind: "gift", number: "1", expiry: "1", holder: "1" })).toEqual([
      "code required",
    ]);
    expect(findingsOf(schema, { kind: 1 })[0].expected).toBe('one of "card", "cash", "gift"');
  });

  it("reports the branch of the value's type, or else all the types", () => {
    const schema = { [keyword]: [{ type: "null" }, object({ id: text })] };
    expect(faultsOf(schema, { id: 1 })).toEqual(["id type"]);
    expect(findingsOf(schema, 1)).toMatchObject([{ code: "type", expected: "null | object" }]);
  });

  it("reports the branch that knows the value's keys", () => {
    const schema = { [keyword]: [object({ iban: text }), object({ street: text, city: text, zip: text })] };
    expect(faultsOf(schema, { street: "High", city: "York" })).toEqual(["zip required"]);
    expect(faultsOf(schema, { street: "High", city: "York", zip: 1 })).toEqual(["zip type"]);
  });

  it("of constants lists them all", () => {
    expect(findingsOf({ [keyword]: [{ const: "a" }, { const: "b" }] }, "c")).toMatchObject([
      { code: "enum", expected: 'one of "a", "b"' },
    ]);
  });

  it("follows a discriminator", () => {
    const schema = {
      $defs: { Cat: object({ lives: text }), Dog: object({ bark: text, tail: text }) },
      [keyword]: [{ $ref: "#/$defs/Cat" }, { $ref: "#/$defs/Dog" }],
      discriminator: { propertyName: "pet" },
    };
    expect(faultsOf(schema, { pet: "Dog" })).toEqual(["bark required", "tail required"]);
    expect(faultsOf(schema, { pet: "Dog", lives: "nine" })).toEqual([]);
  });
});

it("a oneOf that matches twice says so", () => {
  expect(findingsOf({ oneOf: [{ type: "integer" }, { minimum: 0 }] }, 1)).toMatchObject([
    { code: "oneOf", expected: "exactly one matching branch", actual: "1" },
  ]);
});
