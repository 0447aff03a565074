import { describe, expect, test } from "vitest";
import { z } from "zod";
import { defineContract, diffContracts } from "../../src/index.js";

const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const contract = (schema, more = {}, options = {}) => defineContract({ name: "c", schema, ...more }, options);
const string = (more) => ({ type: "string", ...more });
const number = (more) => ({ type: "number", ...more });
const integer = (more) => ({ type: "integer", ...more });
const list = (items, more) => ({ type: "array", items, ...more });
const tagged = (tag, fields = {}) => object({ kind: { const: tag }, ...fields }, { required: ["kind"] });

const PROOF = Symbol("compatible");

/** PROOF, or the first witness. */
function outcome(older, newer, options) {
  const { compatible, changes } = diffContracts(older, newer, options);
  if (compatible) return PROOF;
  expect(changes.filter((change) => change.breaking && !("witness" in change))).toEqual([]);
  return changes[0].witness;
}
const bothWays = (older, newer, options) =>
  ["backward", "forward"].map((mode) => outcome(older, newer, { mode, ...options }));

describe("a field's schema, narrowed: a witness one way and a proof the other", () => {
  test.each([
    ["type", number(), integer(), 0.5],
    ["null", { type: ["string", "null"] }, string(), null],
    ["maximum", integer({ maximum: 100 }), integer({ maximum: 50 }), 51],
    ["exclusive bound", number({ minimum: 0 }), number({ exclusiveMinimum: 0 }), 0],
    ["multipleOf", number({ multipleOf: 0.01 }), number({ multipleOf: 0.05 }), 0.01],
    [
      "integer format",
      integer({ format: "int64", minimum: 0 }),
      integer({ format: "int32", minimum: 0 }),
      2 ** 31,
    ],
    ["enum", { enum: ["EUR", "USD"] }, { enum: ["EUR"] }, "USD"],
    ["a range for a list", integer({ minimum: 1, maximum: 3 }), { enum: [1, 2] }, 3],
    ["maxLength", string({ maxLength: 5 }), string({ maxLength: 3 }), "aaaa"],
    ["format", string(), string({ format: "uuid" }), "a"],
    ["a narrower format", string({ format: "uri-reference" }), string({ format: "uri" }), "/a"],
    ["a length for a format", string({ maxLength: 36 }), string({ format: "uuid" }), "a"],
    ["pattern", string({ pattern: "^[A-Z]{3,4}$" }), string({ pattern: "^[A-Z]{3}$" }), "AAAA"],
    ["pattern's class", string({ pattern: "^SHP-\\w+$" }), string({ pattern: "^SHP-[0-9]+$" }), "SHP-a"],
    ["validation", string(), string({ validations: { min_length: { threshold: 1 } } }), ""],
    ["items", list(object({ n: number() })), list(object({ n: integer() })), [{ n: 0.5 }]],
    ["minItems", list(string()), list(string(), { minItems: 1 }), []],
    ["uniqueItems", list(string()), list(string(), { uniqueItems: true }), ["a", "a"]],
    ["required", object({ a: string() }), object({ a: string() }, { required: ["a"] }), {}],
    [
      "a map's values",
      object({}, { additionalProperties: number() }),
      object({}, { additionalProperties: integer() }),
      { a: 0.5 },
    ],
    [
      "a union's branch",
      { oneOf: [tagged("a"), tagged("b"), tagged("c")] },
      { oneOf: [tagged("a"), tagged("b")] },
      { kind: "c" },
    ],
    ["a coercion dropped", integer({ coercion: "coerce_to_integer" }), integer(), "1"],
    [
      "a change of case dropped",
      { enum: ["EUR"], coercion: "coerce_to_uppercase" },
      { enum: ["EUR"] },
      "eur",
    ],
    [
      "a bound under a coercion",
      integer({ coercion: "coerce_to_integer" }),
      integer({ coercion: "coerce_to_integer", maximum: 9 }),
      10,
    ],
  ])("%s", (_, wide, narrow, value) => {
    expect(bothWays(contract(object({ f: wide })), contract(object({ f: narrow })), { exact: true })).toEqual(
      [{ f: value }, PROOF],
    );
  });
});

test("each edit is listed, the breaking ones first and each with a witness of its own", () => {
  const older = contract(
    object({ note: string({ maxLength: 9 }), items: list(object({ n: number() })), at: { enum: [1, 2] } }),
  );
  const newer = contract(
    object({ note: string(), items: list(object({ n: integer() })), at: { enum: [1] } }),
  );
  const rejects = "the newer version rejects a message that the older version accepts";
  expect(diffContracts(older, newer)).toStrictEqual({
    compatible: false,
    changes: [
      {
        path: "items[].n",
        message: expect.stringContaining(
          `type changed from number to integer; ${rejects}: items[0].n must be an integer`,
        ),
        breaking: true,
        witness: { items: [{ n: 0.5 }] },
      },
      {
        path: "at",
        message: expect.stringContaining("no longer allows 2; "),
        breaking: true,
        witness: { at: 2 },
      },
      { path: "note", message: "maxLength 9 removed", breaking: false },
    ],
  });
});

test("documentation and layout are no change", () => {
  const tree = (description) => ({
    $ref: "#/$defs/n",
    $defs: { n: { description, oneOf: [string(), list({ $ref: "#/$defs/n" })] } },
  });
  const rule = (sql, description) => ({ rules: [{ name: "r", sql, description }] });
  const inline = object({ a: number({ title: "A" }) });
  const referred = object({ a: { $ref: "#/$defs/a" } }, { $defs: { a: number({ examples: [1] }) } });
  for (const [older, newer] of [
    [contract(tree("old")), contract(tree("new"), { owner: "web" })],
    [contract(inline, rule("a*a>4", "old")), contract(referred, rule("a * a  >  4", "new"))],
  ]) {
    expect(diffContracts(older, newer, { mode: "full", exact: true })).toEqual({
      compatible: true,
      changes: [],
    });
  }
});

test("a list that is no longer made from one value, though its items are still coerced", () => {
  const tags = (more) => contract(object({ tags: list(string({ coercion: "coerce_to_lowercase" }), more) }));
  expect(diffContracts(tags({ coercion: "coerce_to_list" }), tags()).changes).toMatchObject([
    { path: "tags", witness: { tags: expect.toSatisfy((value) => !Array.isArray(value)) } },
  ]);
});

test("items that get a schema had any type before", () => {
  expect(diffContracts(contract({ type: "array" }), contract(list(integer()))).changes).toMatchObject([
    { path: "[]", message: expect.stringContaining("type changed from any to integer"), witness: ["a"] },
  ]);
});

test("a recursive schema", () => {
  const tree = (value) => contract(object({ value, children: list({ $ref: "#" }) }));
  expect(bothWays(tree(number()), tree(integer()), { exact: true })).toEqual([{ value: 0.5 }, PROOF]);
  expect(diffContracts(tree(number()), tree(integer())).changes).toHaveLength(1);
});

test("a schema that is part of its own unevaluatedItems", () => {
  const schema = (more) =>
    contract({ anyOf: [{ contains: { $ref: "#", unevaluatedItems: false } }, { minItems: 0 }], ...more });
  expect(outcome(schema(), schema({ type: "array" }))).toBe("a");
});

describe("a new optional field", () => {
  const [older, newer] = [object({ a: string() }), object({ a: string(), b: integer() })];

  test("is compatible, but not by exact sets", () => {
    expect(bothWays(contract(older), contract(newer))).toEqual([PROOF, PROOF]);
    expect(bothWays(contract(older), contract(newer), { exact: true })).toEqual([{ b: "a" }, PROOF]);
  });

  test("breaks a strict reader of the older version", () => {
    expect(bothWays(contract(older, { strict: true }), contract(newer, { strict: true }))).toEqual([
      PROOF,
      { b: 1 },
    ]);
  });

  test("is compatible in one branch of a union, though another branch has the name", () => {
    const union = (fields) => contract({ oneOf: [tagged("a", { x: string() }), tagged("b", fields)] });
    expect(diffContracts(union({}), union({ x: integer() }))).toEqual({
      compatible: true,
      changes: [{ path: "x", message: "optional field added", breaking: false }],
    });
  });

  test("breaks a map whose values had another type", () => {
    const map = (fields) => contract(object(fields, { additionalProperties: string() }));
    expect(outcome(map({}), map({ b: integer() }))).toEqual({ b: "a" });
  });
});

describe("a contract's settings", () => {
  const schema = object({
    state: { enum: ["new", "paid"] },
    mail: string({ format: "email" }),
    n: integer({ default: 1 }),
  });

  test.each([
    ["strict", {}, { strict: true }, { a: "a" }],
    ["formats", { formats: "annotate" }, {}, { mail: "a" }],
    [
      "lifecycle",
      {},
      { lifecycle: { state_field: "state", states: { paid: { required: ["n"] } } } },
      { state: "paid" },
    ],
  ])("%s", (_, loose, tight, witness) => {
    expect(bothWays(contract(schema, loose), contract(schema, tight))).toEqual([witness, PROOF]);
  });

  test("a new required field is compatible only if its default is applied", () => {
    const required = { ...schema, required: ["n"] };
    expect(outcome(contract(object({})), contract(required))).toEqual({});
    expect(outcome(contract(object({})), contract(required, { defaults: "apply" }))).toBe(PROOF);
  });

  test("rejecting duplicate keys breaks, though no value can show it", () => {
    const { changes } = diffContracts(contract(schema), contract(schema, { duplicate_keys: "reject" }));
    expect(changes).toStrictEqual([
      { path: "$", breaking: true, message: expect.stringContaining("a key twice") },
    ]);
  });
});

describe("rules", () => {
  const schema = object({
    amount: number(),
    refund: number(),
    code: string(),
    sent: string({ format: "date-time" }),
    seen: string({ format: "date-time" }),
    items: list(object({ price: number() })),
  });
  const ruled = (...rules) =>
    contract(schema, {
      rules: rules.map((rule, index) => ({
        name: `r${index}`,
        ...(rule.includes("message.") ? { cel: rule } : { sql: rule }),
      })),
    });

  test.each([
    [["amount >= 0"], ["amount > 0"], { amount: 0 }],
    [["amount BETWEEN 0 AND 100"], ["amount BETWEEN 0 AND 50"], { amount: 51 }],
    [["amount >= 0"], ["message.amount >= 0"], {}],
    [["code IN ('a', 'b')"], ["code = 'a'"], { code: "b" }],
    [["LENGTH(code) <= 3"], ["LENGTH(code) < 3"], { code: "aaa" }],
    [[], ["code IS NOT NULL"], {}],
    [["refund <= amount"], ["amount > refund"], { amount: 1, refund: 1 }],
  ])("%j to %j", (older, newer, witness) => {
    expect(bothWays(ruled(...older), ruled(...newer), { exact: true })).toEqual([witness, PROOF]);
  });

  test.each([
    ["seen >= sent", ["seen", "sent"]],
    ["SUM(items.price) = amount", ["amount", "items"]],
    ["code LIKE 'X-%'", ["code"]],
    ["!has(message.items) || message.items.all(item, item.price > 0)", ["items"]],
  ])("a new %s gets a witness with only the fields that it reads", (rule, keys) => {
    const [older, newer] = [ruled("amount + refund = 10"), ruled("amount + refund = 10", rule)];
    const [witness, forward] = bothWays(older, newer);
    expect([older.check(witness).valid, newer.check(witness).errors[0].rule, forward]).toEqual([
      true,
      "r1",
      PROOF,
    ]);
    expect(Object.keys(witness).sort()).toEqual(keys);
  });

  test("one that only reads a new optional field, or only warns, is compatible", () => {
    const rules = [
      { name: "a", sql: "UPPER(code) LIKE 'X%'" },
      { name: "b", sql: "amount > 5", severity: "warning" },
    ];
    expect(outcome(contract(object({ amount: number() })), contract(schema, { rules }))).toBe(PROOF);
  });

  test("without a proof or a witness, it may break", () => {
    expect(diffContracts(ruled(), ruled("ABS(amount) >= 0"))).toStrictEqual({
      compatible: false,
      changes: [{ path: "amount", breaking: true, message: expect.stringContaining("; may break: neither") }],
    });
  });
});

describe("code that cannot be read", () => {
  test("a format of one's own is the same only if its function is", () => {
    const own = (test, more) =>
      contract(
        string({ format: "sku", ...more }),
        {},
        { extensions: { formats: { sku: { type: "string", test } } } },
      );
    const isShort = (text) => text.length < 3;
    expect(outcome(own(isShort, { minLength: 1 }), own(isShort))).toBe(PROOF);
    expect(
      outcome(
        own(isShort),
        own((text) => text === "a"),
      ),
    ).toBe("b");
  });

  test("a zod refinement is never proved harmless", () => {
    const base = z.object({ n: z.number() });
    const refined = base.refine(({ n }) => n !== 12_345);
    expect(diffContracts(defineContract(base), defineContract(refined)).compatible).toBe(false);
    expect(diffContracts(defineContract(refined), defineContract(refined)).compatible).toBe(true);
  });
});

test.each([
  [[{}, {}], "takes two contracts"],
  [[contract(true), contract(true), { mode: "back" }], "mode must be one of backward, forward, full."],
  [[contract(true), contract(true), { exakt: true }], 'has no option "exakt"'],
])("a wrong argument is refused", (args, message) => {
  expect(() => diffContracts(...args)).toThrow(message);
});
