import { describe, expect, it } from "vitest";
import { accepts, faultsOf, findingsOf } from "../../test/enforcer/outcomes.js";
import { compileSchema } from "./index.js";

function nested(depth, wrap, innermost) {
  let value = innermost;
  for (let level = 0; level < depth; level++) value = wrap(value);
  return value;
}

const LISTS = { type: "array", items: { $ref: "#" } };
const lists = (depth) => nested(depth - 1, (inner) => [inner], []);

describe("depth", () => {
  it("is allowed up to the limit", () => {
    expect(accepts(LISTS, lists(256))).toBe(true);
    expect(findingsOf(LISTS, lists(257))).toEqual([
      {
        path: "$",
        expected: "at most 256 levels of nesting",
        actual: "more",
        code: "limit",
        severity: "error",
        message: "the message must have at most 256 levels of nesting, but has more",
        label: "$",
      },
    ]);
  });

  it("of 100,000 gets a verdict, and the next message is checked as usual", () => {
    const { check } = compileSchema(LISTS);
    expect(check(lists(100_000)).findings).toMatchObject([{ code: "limit" }]);
    expect(check([[1]]).findings).toMatchObject([{ path: "[0][0]", code: "type" }]);
    expect(check([[]]).findings).toEqual([]);
  });

  it("past what the stack holds is a limit too", () => {
    expect(faultsOf(LISTS, lists(100_000), { limits: { maxDepth: 1e6 } })).toEqual(["$ limit"]);
  });

  it("does not turn into a pass under not", () => {
    const schema = { $defs: { list: { items: { $ref: "#/$defs/list" } } }, not: { $ref: "#/$defs/list" } };
    expect(faultsOf(schema, lists(1000))).toEqual(["$ limit"]);
  });

  it("stops a value that holds itself, in every walk", () => {
    const cyclic = {};
    Object.assign(cyclic, { a: cyclic, b: cyclic });
    const schema = { additionalProperties: { $ref: "#" } };
    expect(faultsOf(schema, cyclic)).toEqual(["$ limit"]);
    expect(faultsOf({ ...schema, coercion: "coerce_to_lowercase" }, cyclic)).toEqual(["$ limit"]);
    expect(faultsOf({ ...schema, required: ["c"] }, cyclic, { strict: true })).toEqual(["$ limit"]);
    expect(faultsOf({ const: { a: {} }, uniqueItems: true }, [cyclic, cyclic])).toEqual([
      "$ const",
      "$ uniqueItems",
    ]);
  });
});

describe("the number of violations", () => {
  it("is capped, and the list says so", () => {
    const findings = findingsOf({ items: { type: "string" } }, new Array(1_000_000).fill(0));
    expect(findings).toHaveLength(101);
    expect(findings[99].path).toBe("[99]");
    expect(findings[100]).toMatchObject({
      path: "$",
      code: "too_many_errors",
      expected: "at most 100 violations",
    });
  });

  it("may equal the cap without a word", () => {
    const limits = { maxErrors: 2 };
    const schema = { allOf: [{ items: { type: "string" } }, { items: { type: "string" } }] };
    expect(faultsOf(schema, [1, 2], { limits })).toEqual(["[0] type", "[1] type"]);
    expect(faultsOf(schema, [1, 2, 3], { limits })).toEqual(["[0] type", "[1] type", "$ too_many_errors"]);
  });

  it("counts a repeated one once, however long the list", () => {
    const schema = { allOf: [{ items: { type: "string" } }, { items: { type: "string" } }] };
    expect(findingsOf(schema, new Array(60).fill(0))).toHaveLength(60);
  });

  it("covers unknown keys and coercions", () => {
    const options = { strict: true, limits: { maxErrors: 1 } };
    expect(faultsOf({ type: "object" }, { a: 1, b: 2, c: 3 }, options)).toEqual([
      "a unexpected_key",
      "$ too_many_errors",
    ]);
    const schema = { items: { coercion: "coerce_to_integer" } };
    expect(faultsOf(schema, ["a", "b", "c"], options)).toEqual(["[0] coercion", "$ too_many_errors"]);
  });
});

// Were any of these quadratic or exponential, it would not end.
describe("time", () => {
  it("is linear for uniqueItems", () => {
    const items = Array.from({ length: 200_000 }, (_, id) => ({ id }));
    expect(accepts({ uniqueItems: true }, items)).toBe(true);
    expect(findingsOf({ uniqueItems: true }, [...items, { id: 7 }])[0].message).toMatch(
      /^the message must not repeat item 7 as item 200000, but is \[\{"id":0\}/,
    );
  });

  it("is linear for a pattern that backtracks", () => {
    expect(faultsOf({ pattern: "(a+)+$" }, `${"a".repeat(100_000)}!`)).toEqual(["$ pattern"]);
  });

  const next = { type: "object", properties: { next: { $ref: "#" } } };
  it.each([
    ["anyOf", { anyOf: [{ ...next, required: ["a"] }, next] }],
    ["oneOf", { oneOf: [{ ...next, required: ["a"] }, { ...next, required: ["b"] }, next] }],
    ["allOf", { allOf: [next, next] }],
    ["if", { if: next, then: next, else: next }],
    ["patternProperties", { ...next, patternProperties: { "^n": { $ref: "#" } } }],
    [
      "unevaluatedProperties",
      { anyOf: [next, { type: "object", maxProperties: 0 }], unevaluatedProperties: false },
    ],
  ])("is not exponential in the depth of a message under %s", (_, schema) => {
    const chain = (end) => nested(200, (inner) => ({ next: inner }), end);
    const { check } = compileSchema(schema, { strict: true });
    expect(check(chain({})).findings).toEqual([]);
    const { findings } = check(chain(7));
    expect(findings.filter(({ code }) => code === "type").map(({ path }) => path)).toEqual([
      new Array(200).fill("next").join("."),
    ]);
  });

  it.each(["anyOf", "allOf"])("is not exponential in the depth of a schema's %s", (keyword) => {
    const $defs = { d60: { type: "integer", minimum: 0 } };
    for (let level = 0; level < 60; level++) {
      $defs[`d${level}`] = {
        [keyword]: [{ $ref: `#/$defs/d${level + 1}` }, { $ref: `#/$defs/d${level + 1}` }],
      };
    }
    const schema = { $defs, $ref: "#/$defs/d0" };
    expect([faultsOf(schema, 1), faultsOf(schema, -1)]).toEqual([[], ["$ minimum"]]);
  });

  it("remembers nothing of a value that is changed between checks", () => {
    const { check } = compileSchema({ allOf: [next, next] });
    const end = {};
    const value = nested(50, (inner) => ({ next: inner }), end);
    expect(check(value).findings).toHaveLength(0);
    end.next = 7;
    expect(check(value).findings).toHaveLength(1);
    delete end.next;
    expect(check(value).findings).toHaveLength(0);
  });
});
