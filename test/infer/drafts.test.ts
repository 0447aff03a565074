import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { Profile } from "../../src/evolution/infer/index.js";
import { parseNumber } from "../../src/value/exact-number.js";
import { infer, times } from "./drafts.js";

const fieldOf = (name, values) => infer(values.map((value) => ({ [name]: value }))).schema.properties[name];
const cycle = (count, values) => times(count, (n) => values[n % values.length]);
const word = (n) => `w${[...String(n)].map((digit) => "ghijklmnop"[digit]).join("")}`;

test("a draft reads as a person would write it", () => {
  const orders = times(100, (n) => ({
    order_id: `3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2${100 + n}`,
    status: ["new", "paid", "shipped"][n % 3],
    amount: n === 7 ? "7" : n,
    ...(n % 4 === 0 && { coupon: `SAVE ${n}` }),
    shipped_at: n % 3 === 2 ? "2026-01-05T10:00:00Z" : null,
    customer: { name: "Ada Lovelace", email: `ada${n}@example.com`, email_verified: true },
    lines: [{ sku: "A", quantity: 1 }],
    tags: [],
    extra: null,
  }));
  const { text, personal } = infer(orders);
  expect(text).toBe(`# Inferred from 100 samples. Review what is required, each enum, and what is marked pii.
weir: 1
name: things
version: 1.0.0
status: draft # routes use it once it is active
schema:
  type: object
  required: [order_id, status, amount, shipped_at, customer, lines, tags, extra]
  properties:
    order_id: { type: string, format: uuid }
    status: { type: string, enum: [new, paid, shipped] }
    amount: { type: [string, number] } # mixed: number 99%, string 1%
    coupon: { type: string } # in 25%
    shipped_at: { type: [string, "null"], format: date-time }
    customer:
      type: object
      required: [name, email, email_verified]
      properties:
        name: { type: string, pii: true }
        email: { type: string, format: email, pii: true }
        email_verified: { type: boolean }
    lines:
      type: array
      items:
        type: object
        required: [sku, quantity]
        properties:
          sku: { type: string }
          quantity: { type: integer }
    tags: { type: array } # only ever empty
    extra: {} # only ever null
`);
  expect(personal).toEqual(["customer.name", "customer.email"]);
});

describe("types and formats", () => {
  test.each([
    [["2026-01-05"], { type: "string", format: "date" }],
    [["10:00:00Z"], { type: "string", format: "time" }],
    [["https://example.com/a"], { type: "string", format: "uri" }],
    [["2026-01-05T10:00:00"], { type: "string" }],
    [["2026-02-30"], { type: "string" }],
    [["2026-01-05", ""], { type: "string" }],
    [["note: late"], { type: "string" }],
    [["007", "12"], { type: "string" }],
    [[1, 2], { type: "integer" }],
    [[1, 2.5], { type: "number" }],
    [[parseNumber("9007199254740993")], { type: "integer" }],
    [[parseNumber("0.1000000000000000000001")], { type: "number" }],
    [[[1], true], { type: ["array", "boolean"], items: { type: "integer" } }],
  ])("%j", (values, schema) => expect(fieldOf("it", values)).toEqual(schema));

  test("a price may have a fraction although none had", () => {
    expect(fieldOf("unitPrice", [5, 10])).toEqual({ type: "number" });
  });

  test("a message need not be an object", () => {
    expect(infer([[1], "a"]).schema).toEqual({ type: ["array", "string"], items: { type: "integer" } });
  });
});

describe("an enum", () => {
  test("lists null when the field is nullable, and quotes what YAML would misread", () => {
    const values = cycle(90, ["NO", "SE", null]);
    const { text } = infer(values.map((region) => ({ region })));
    expect(text).toContain('region: { type: [string, "null"], enum: ["NO", SE, null] }');
  });

  test.each([
    ["few samples", "status", cycle(20, ["new", "paid"])],
    ["a value seen once", "status", [...cycle(100, ["new", "paid"]), "lost"]],
    ["one value", "status", cycle(100, ["new"])],
    ["many values", "status", cycle(500, times(13, word))],
    ["ids", "shop_id", cycle(100, ["north", "south"])],
    ["what may be people", "cook", cycle(100, ["Alice", "Bob"])],
    ["sentences", "status", cycle(100, ["it is new", "it is paid"])],
  ])("is not made of %s", (_, name, values) => expect(fieldOf(name, values)).toEqual({ type: "string" }));

  test("is not made of one message's items", () => {
    expect(fieldOf("states", [cycle(200, ["new", "paid"])]).items).toEqual({ type: "string" });
  });
});

describe("personal data", () => {
  test.each([
    "firstName",
    "LAST_NAME",
    "E-Mail",
    "Date of Birth",
    "billingZIPCode",
    "address_line_2",
    "client_ip",
    "accessToken",
    "created_by",
    "assignee",
    "gender",
  ])("is told by the name %s, which is then no enum", (name) => {
    expect(fieldOf(name, cycle(100, ["ada", "bob"]))).toEqual({ type: "string", pii: true });
  });

  test.each(["file_name", "zipper", "description", "email_status", "token_count", "company", "name"])(
    "is not told by the name %s",
    (name) => expect(fieldOf(name, ["x"])).toEqual({ type: "string" }),
  );

  test.each([
    "write to ada@example.com: she knows",
    "+44 20 7946 0958",
    "call (555) 010-4477",
    "078-05-1120",
    "4111 1111 1111 1111",
    4111111111111111,
    "GB82 WEST 1234 5698 7654 32",
    "192.0.2.7",
    "2001:db8::7",
  ])("is told by the value %s", (value) => expect(fieldOf("it", [value]).pii).toBe(true));

  test.each([
    "git@example.com:a/b.git",
    "2026-01-05T10:00:00+02:00",
    "4111111111111112",
    "1.2.3",
    1767607200000,
  ])("is not told by the value %s", (value) => expect(fieldOf("it", [value]).pii).toBeUndefined());

  test("is told when another field repeats it", () => {
    const { schema } = infer(cycle(100, ["ada", "bob"]).map((who) => ({ username: who, winner: who })));
    expect(schema.properties.winner).toEqual({ type: "string", pii: true });
  });

  test("inside a marked object makes no enum", () => {
    const { text, personal } = infer(cycle(100, ["north", "south"]).map((area) => ({ address: { area } })));
    expect([personal, text.includes("north")]).toEqual([["address"], false]);
  });

  const people = { type: "object", pii: true, additionalProperties: { type: "integer" } };
  test.each([
    ["scores", { "ada@example.com": 1 }],
    ["scores", { "Ada Lovelace": 1 }],
    ["scores", { "+442079460958": 1 }],
    ["scores", { "192.0.2.7": 1 }],
    ["scores_by_user", { ada: 1 }],
  ])("as the keys of %s in %j stays out", (name, value) => expect(fieldOf(name, [value])).toEqual(people));

  test("as keys is told when a field has the same value", () => {
    expect(infer([{ login: "Ada", scores: { ada: 1 } }]).schema.properties.scores).toEqual(people);
  });

  test("as one key among fields marks only the keys", () => {
    expect(infer([{ a: 1, b: 2, "ada@example.com": true }]).schema).toMatchObject({
      required: ["a", "b"],
      propertyNames: { pii: true },
      additionalProperties: { type: "boolean" },
    });
  });
});

describe("a map", () => {
  test.each([
    ["ids", (n) => `3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2${100 + n}`],
    ["dates", (n) => `2026-01-${10 + n}`],
    ["numbers", String],
    ["words that seldom recur", word],
  ])("is told by keys that are %s", (_, keyOf) => {
    const values = times(20, (n) => ({ [keyOf(n)]: { left: n, ...(n > 0 && { note: "x" }) } }));
    expect(fieldOf("stock", values)).toEqual({
      type: "object",
      additionalProperties: {
        type: "object",
        required: ["left"],
        properties: { left: { type: "integer" }, note: { type: "string" } },
      },
    });
  });

  test("is not a record whose keys are also named elsewhere", () => {
    const { schema } = infer([{ columns: [{ name: "id" }, { name: "size" }], row: { id: 1, size: 2 } }]);
    expect(schema.properties.row.required).toEqual(["id", "size"]);
  });

  test("is not a record with many optional fields", () => {
    const values = times(100, (n) => Object.fromEntries(times(3, (k) => [word((n + k) % 12), "x"])));
    expect(Object.keys(fieldOf("details", values).properties)).toHaveLength(12);
  });

  test("is not a table with years or people's roles for columns", () => {
    expect(infer([{ "Sales Region": "x", 2025: 1 }]).schema.required).toEqual(["2025", "Sales Region"]);
  });
});

test("hostile keys stay keys, in YAML 1.1 too", () => {
  const keys = [
    "",
    " a",
    "a?",
    "no",
    "~",
    "<<",
    "$ref",
    "$schema",
    "__proto__",
    "a: b",
    "a #b",
    "a,b]",
    "*a",
    "1.10x",
  ];
  keys.push("a\nb", "\u001b[2J", "\u202e", "\ufeff", "\u00a0", "type", "required", "“a”", "1e3");
  const { text, contract } = infer([Object.fromEntries(keys.map((key) => [key, 1]))]);
  expect(parse(text, { version: "1.1" }).schema.required).toEqual(keys);
  expect(text).toMatch(/^[\n -~“”]*$/);
  expect(contract.check({}).errors.map(({ code }) => code)).toEqual(keys.map(() => "required"));
});

describe("limits", () => {
  const placesIn = (place) =>
    place
      ? [...place.fields.values(), place.items, place.others].reduce((sum, each) => sum + placesIn(each), 1)
      : 0;

  test("keys that never recur take no room", () => {
    const profile = new Profile();
    for (let n = 0; n < 20_000; n++) profile.add({ seen: { [word(n)]: { [word(n + 1)]: n } } });
    expect(placesIn(profile.root)).toBe(4);
  });

  test("what is nested too deep is left open, and says so", () => {
    const deep = times(60, () => 0).reduce((inner) => ({ a: inner }), 1);
    expect(infer([deep]).text).toContain("a: # too deep or too varied to describe in full");
  });
});
