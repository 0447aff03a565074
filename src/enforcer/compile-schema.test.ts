import { describe, expect, it } from "vitest";
import { accepts, faultsOf, findingsOf } from "../../test/enforcer/outcomes.js";
import { parseNumber } from "../value/exact-number.js";
import { NO_FINDINGS } from "../value/violation.js";
import { compileSchema } from "./index.js";

describe("a valid value", () => {
  it("comes back itself, with the shared empty list", () => {
    const value = { id: 1 };
    const checked = compileSchema({ properties: { id: { type: "integer" } } }, { strict: true }).check(value);
    expect(checked.value).toBe(value);
    expect(checked.findings).toBe(NO_FINDINGS);
  });
});

describe("numbers", () => {
  it("are multiples in decimal arithmetic", () => {
    expect(accepts({ multipleOf: 0.01 }, 19.99)).toBe(true);
    expect(accepts({ multipleOf: 0.01 }, 19.991)).toBe(false);
  });

  it("are integers when written 1.0", () => {
    expect(accepts({ type: "integer" }, parseNumber("1.0"))).toBe(true);
    expect(accepts({ type: "integer" }, parseNumber("9007199254740993.0"))).toBe(true);
    expect(accepts({ type: "integer" }, parseNumber("1.00000000000000000001"))).toBe(false);
  });

  it.each([parseNumber("9007199254740993"), 9007199254740993n])("are compared exactly as %o", (big) => {
    expect(findingsOf({ maximum: 9007199254740992 }, big)).toMatchObject([
      { code: "maximum", expected: "<= 9007199254740992", actual: "9007199254740993" },
    ]);
    expect(accepts({ type: "integer", const: parseNumber("9007199254740993") }, big)).toBe(true);
    expect(accepts({ enum: [9007199254740992] }, big)).toBe(false);
    expect(accepts({ minimum: big }, 9007199254740992)).toBe(false);
    expect(accepts({ multipleOf: 2 }, big)).toBe(false);
    expect(accepts({ uniqueItems: true }, [big, 9007199254740992])).toBe(true);
    expect(faultsOf({ type: "object", required: ["text"] }, big)).toEqual(["$ type"]);
  });

  it("are equal across their forms", () => {
    expect(accepts({ enum: [1, 2] }, 2n)).toBe(true);
  });

  it.each([Number.NaN, Number.POSITIVE_INFINITY])("do not include %d", (value) => {
    expect(findingsOf({ type: "number" }, value)).toMatchObject([{ code: "type", actual: String(value) }]);
  });
});

describe("strings", () => {
  it("are as long as their code points", () => {
    expect(accepts({ maxLength: 1 }, "😀")).toBe(true);
    expect(accepts({ minLength: 2 }, "😀")).toBe(false);
    expect(accepts({ minLength: 2, maxLength: 2 }, "😀a")).toBe(true);
  });

  it.each([
    ["2026-02-30T10:00:00Z", false],
    ["2026-01-05T24:00:00Z", false],
    ["2026-01-05T10:00:00", false],
    ["2016-12-31T23:59:60Z", true],
    ["2026-01-05t10:00:00z", true],
  ])("follow RFC 3339: %s is %s", (text, valid) => {
    expect(accepts({ format: "date-time" }, text)).toBe(valid);
    expect(accepts({ format: "date-time" }, text, { formats: "annotate" })).toBe(true);
  });

  it("match patterns written for Python or Java", () => {
    const schema = { pattern: String.raw`(?i)\A(?P<word>ab)\-\_\Z` };
    expect([accepts(schema, "AB-_"), accepts(schema, "AB-_x")]).toEqual([true, false]);
  });
});

describe("objects", () => {
  it.each(["constructor", "toString", "__proto__"])("have %s only as their own key", (key) => {
    const schema = { required: [key], properties: { [key]: { type: "integer" } } };
    expect(faultsOf(schema, {})).toEqual([`${key} required`]);
    expect(faultsOf(schema, JSON.parse(`{"${key}":"x"}`))).toEqual([`${key} type`]);
    expect(faultsOf(schema, JSON.parse(`{"${key}":1}`))).toEqual([]);
  });

  it("inherit nothing", () => {
    const heir = Object.create({ id: 1 });
    expect(faultsOf({ required: ["id"], additionalProperties: false }, heir)).toEqual(["id required"]);
  });

  it("may be instances, or have no prototype", () => {
    class Order {
      id = 1;
    }
    const schema = { type: "object", required: ["id"] };
    expect(accepts(schema, new Order())).toBe(true);
    expect(accepts(schema, Object.assign(Object.create(null), { id: 1 }))).toBe(true);
    expect(findingsOf(schema, new Date(0))).toMatchObject([{ code: "type", actual: "Date" }]);
  });

  it("lack a key whose value is undefined", () => {
    const schema = {
      properties: { a: { type: "string" } },
      required: ["a"],
      additionalProperties: false,
      maxProperties: 0,
    };
    expect(faultsOf(schema, { a: undefined, b: undefined }, { strict: true })).toEqual(["a required"]);
  });
});

describe("a user's format and validation", () => {
  const explode = () => {
    throw new Error("boom");
  };
  const extensions = {
    formats: {
      sku: { type: "string", test: (text) => text.startsWith("SKU") },
      broken: { type: "string", test: explode },
    },
    validations: {
      divisible: ({ by }) => ({ expected: `divisible by ${by}`, test: (value) => value % by === 0 }),
      broken: () => ({ expected: "anything", test: explode }),
    },
  };

  it("are used by name", () => {
    const schema = { properties: { sku: { format: "sku" }, n: { validations: { divisible: { by: 3 } } } } };
    expect(faultsOf(schema, { sku: "SKU1", n: 9 }, { extensions })).toEqual([]);
    expect(faultsOf(schema, { sku: "1", n: 8 }, { extensions })).toEqual(["sku format", "n divisible"]);
  });

  it("fail the value when they throw", () => {
    expect(faultsOf({ format: "broken" }, "x", { extensions })).toEqual(["$ format"]);
    expect(faultsOf({ validations: { broken: null } }, "x", { extensions })).toEqual(["$ broken"]);
  });
});
