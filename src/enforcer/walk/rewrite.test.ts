import { describe, expect, it } from "vitest";
import { faultsOf, findingsOf, lines, problemsOf } from "../../../test/enforcer/outcomes.js";
import { parseNumber } from "../../value/exact-number.js";
import { compileSchema } from "../index.js";

const count = { type: "integer", coercion: "coerce_to_integer" };
const rewritten = (schema, value, options) => {
  const checked = compileSchema(schema, options).check(value);
  expect(checked.findings).toEqual([]);
  return checked.value;
};

describe("a coercion", () => {
  it("runs before the schema and the validations", () => {
    const schema = { ...count, minimum: 1, validations: { less_than_or_equal_to: { threshold: 9 } } };
    expect(rewritten(schema, "7")).toBe(7);
    expect([faultsOf(schema, "0"), faultsOf(schema, "10")]).toEqual([
      ["$ minimum"],
      ["$ less_than_or_equal_to"],
    ]);
  });

  it("copies only what leads to a change, and never touches its input", () => {
    const schema = { properties: { lines: { items: { properties: { count } } } } };
    const big = parseNumber("9007199254740993");
    const input = { big, other: {}, lines: Object.freeze([{ count: 1 }, Object.freeze({ count: "2" })]) };
    const output = rewritten(schema, Object.freeze(input));
    expect(output).toEqual({ big, other: {}, lines: [{ count: 1 }, { count: 2 }] });
    expect([output.big === big, output.other === input.other, output.lines[0] === input.lines[0]]).toEqual([
      true,
      true,
      true,
    ]);
    expect(rewritten(schema, output)).toBe(output);
  });

  it.each(["", "0x10", "1.5", "12abc"])("that cannot convert %j is one violation", (text) => {
    expect(findingsOf({ properties: { count } }, { count: text })).toMatchObject([
      { path: "count", code: "coercion", expected: "coerce_to_integer", actual: JSON.stringify(text) },
    ]);
  });

  it("makes neither 0 of null nor true of 'false'", () => {
    expect(faultsOf(count, null)).toEqual(["$ type"]);
    expect(rewritten({ coercion: "coerce_to_boolean" }, "false")).toBe(false);
  });

  it("may be a list, and reaches what it has just made", () => {
    expect(rewritten({ coercion: ["coerce_to_stripped_string", "coerce_to_uppercase"] }, " eur ")).toBe(
      "EUR",
    );
    expect(
      rewritten({ $defs: { list: { items: count } }, $ref: "#/$defs/list", coercion: "coerce_to_list" }, "1"),
    ).toEqual([1]);
  });

  it("reaches through patterns, other keys, tuples and recursion", () => {
    const schema = {
      properties: { next: { $ref: "#" }, pair: { prefixItems: [true, count] }, name: true },
      patternProperties: { "^n\\d": count },
      additionalProperties: { coercion: "coerce_to_string" },
    };
    const output = rewritten(schema, { name: 1, n1: "1", z: 1, next: { pair: ["1", "2"] } });
    expect(output).toEqual({ name: 1, n1: 1, z: "1", next: { pair: ["1", 2] } });
  });

  it("keeps __proto__ a key", () => {
    const output = rewritten({ additionalProperties: count }, JSON.parse('{"__proto__":"1","a":"2"}'));
    expect(JSON.stringify(output)).toBe('{"__proto__":1,"a":2}');
  });

  it("of a user's runs once, skips null in a this-or-null union, and may throw", () => {
    const options = { extensions: { coercions: { shout: (value) => `${value.trim()}!` } } };
    const twice = {
      $defs: { s: { coercion: "shout" } },
      allOf: [{ $ref: "#/$defs/s" }, { $ref: "#/$defs/s" }],
    };
    expect(rewritten(twice, "a", options)).toBe("a!");
    const orNull = { anyOf: [{ type: "string", coercion: "shout" }, { type: "null" }] };
    expect([rewritten(orNull, "a", options), rewritten(orNull, null, options)]).toEqual(["a!", null]);
    expect(faultsOf(orNull, 1, options)).toEqual(["$ coercion"]);
  });

  it.each([
    ["anyOf", { anyOf: [count, { type: "string" }] }, "/anyOf/0"],
    ["oneOf", { $defs: { count }, oneOf: [{ items: { $ref: "#/$defs/count" } }, true] }, "/$defs/count"],
    ["not", { not: count }, "/not"],
    ["if", { if: count, then: true }, "/if"],
    ["then", { if: true, then: count }, "/then"],
    ["contains", { contains: count }, "/contains"],
    ["not", { not: { anyOf: [count, { type: "null" }] } }, "/not/anyOf/0"],
  ])("is refused under %s", (keyword, schema, place) => {
    expect(lines(problemsOf(schema))).toEqual([
      `${place}/coercion a coercion cannot be applied under "${keyword}", which depends on the value. Move it outside`,
    ]);
  });
});

describe("a default", () => {
  const apply = { defaults: "apply" };
  const schema = {
    required: ["tags"],
    properties: {
      tags: { default: [] },
      page: { default: {}, properties: { size: { ...count, default: "10" } } },
    },
  };

  it("is ignored unless asked for", () => {
    expect(faultsOf(schema, {})).toEqual(["tags required"]);
  });

  it("fills absent keys only, and is coerced and checked like any value", () => {
    expect(rewritten(schema, Object.freeze({}), apply)).toEqual({ tags: [], page: { size: 10 } });
    expect(rewritten(schema, { tags: null, page: { size: 1 } }, apply)).toEqual({
      tags: null,
      page: { size: 1 },
    });
    expect(faultsOf({ properties: { a: { type: "string", default: 1 } } }, {}, apply)).toEqual(["a type"]);
  });

  it("is each message's own", () => {
    const { check } = compileSchema(schema, apply);
    check({}).value.tags.push("mine");
    expect(check({}).value.tags).toEqual([]);
  });

  it("is refused in a branch only when it would be applied", () => {
    const union = { oneOf: [{ properties: { a: { default: 1 } } }, { type: "string" }] };
    expect(problemsOf(union)).toEqual([]);
    expect(problemsOf(union, apply)).toMatchObject([{ path: ["oneOf", 0, "properties", "a", "default"] }]);
    const orNull = { oneOf: [{ type: "object", properties: { a: { default: 1 } } }, { type: "null" }] };
    expect(rewritten(orNull, {}, apply)).toEqual({ a: 1 });
  });
});
