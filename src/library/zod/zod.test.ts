import { expect, it } from "vitest";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as zod3 } from "zod/v3";
import { defineContract, enforce } from "../../index.js";

const codes = (violations) => violations.map(({ path, code }) => `${path} ${code}`);

it.each([
  [z.string(), 1],
  [z.string(), undefined],
  [z.int(), 1.5],
  [z.int(), "1"],
  [z.string().nullable(), 1],
  [z.number().min(1), 0],
  [z.number().lt(1), 1],
  [z.number().multipleOf(5), 7],
  [z.string().min(2), "a"],
  [z.array(z.string()).max(1), ["a", "b"]],
  [z.enum(["a", "b"]), "c"],
  [z.enum(["a", "b"]), undefined],
  [z.literal("a"), "c"],
  [z.string().regex(/^a+$/), "b"],
  [z.union([z.string(), z.boolean()]), 1],
  [z.union([z.string(), z.object({ b: z.boolean() })]), { b: 1 }],
  [z.discriminatedUnion("k", [z.object({ k: z.literal("x") }), z.object({ k: z.literal("y") })]), { k: "z" }],
  [z.array(z.object({ up: z.boolean() })), [{ up: true }, { up: "yes" }]],
  [z.strictObject({}), { extra: true }],
])("gives the violation that the same JSON Schema gives (%#)", (field, a) => {
  const schema = z.object({ a: field });
  const value = a === undefined ? {} : { a };
  const expected = enforce(defineContract(z.toJSONSchema(schema, { io: "input" })), value);
  expect(expected).toHaveLength(1);
  expect(enforce(schema, value)).toEqual(expected);
});

it("runs refinements and transforms, and keeps the author's messages", () => {
  const schema = z
    .object({
      from: z.coerce.number(),
      to: z.number("say where to"),
      at: z.date().optional(),
      mail: z.email().optional(),
    })
    .refine(({ from, to }) => from <= to, { path: ["to"], error: "to is before from" });
  const contract = defineContract({ name: "spans", version: "2.0.0", schema });
  expect([contract.name, contract.assert({ from: "1", to: 2 })]).toEqual(["spans", { from: 1, to: 2 }]);
  expect(enforce(contract, { from: 3, to: 2 })).toEqual([
    {
      path: "to",
      expected: "to is before from",
      actual: "2",
      code: "rule",
      rule: "refinement",
      severity: "error",
      message: "to is before from",
    },
  ]);
  expect(enforce(contract, { from: 1, at: "now", mail: "x" }).map(({ message }) => message)).toEqual([
    "say where to",
    "at must be a Date, not a string",
    'mail must be a valid email, but is "x"',
  ]);
});

it("finds unknown keys at any depth when strict, beside other errors and only once", () => {
  const schema = z.object({
    a: z.array(z.object({ b: z.string() })),
    c: z.strictObject({}),
    d: z.record(z.string(), z.int()),
  });
  const value = { a: [{ b: 1, x: 1 }], c: { y: 1 }, d: { any: 1 }, z: 1 };
  expect(codes(enforce(schema, value))).toEqual(["a[0].b type", "c.y unexpected_key"]);
  expect(codes(enforce(schema, value, { strict: true })).sort()).toEqual([
    "a[0].b type",
    "a[0].x unexpected_key",
    "c.y unexpected_key",
    "z unexpected_key",
  ]);
});

it("hides a value marked pii, also inside a failing parent", () => {
  const schema = z.object({ mail: z.email().meta({ pii: true }) });
  expect(JSON.stringify(enforce(schema, { mail: "secret" }))).not.toContain("secret");
  expect(
    enforce(
      schema.refine(() => false),
      { mail: "secret@example.com" },
    )[0].actual,
  ).toBe("REDACTED");
});

it("holds a recursive schema to the limits", () => {
  const node = z.object({
    get next() {
      return node.optional();
    },
    list: z.array(z.string()).optional(),
  });
  const deep = JSON.parse(`${'{"next":'.repeat(20_000)}{}${"}".repeat(20_000)}`);
  expect(codes(enforce(node, deep))).toEqual(["$ limit"]);
  expect(codes(enforce(defineContract(node, { limits: { maxErrors: 1 } }), { list: [1, 2, 3] }))).toEqual([
    "list[0] type",
    "$ too_many_errors",
  ]);
});

it("takes every kind of zod type, and zod mini", () => {
  const schema = z.object({
    a: z.iso.duration().optional(),
    b: z
      .string()
      .regex(/(?<=a)b/)
      .startsWith("a")
      .optional(),
    c: z.bigint().default(1n),
    d: z.map(z.string(), z.string()).optional(),
    e: z.looseRecord(z.string().regex(/^(?!_)(a+)+$/), z.int()).optional(),
    f: z.number().catch(() => 0),
    g: z
      .string()
      .transform((text) => text.length)
      .optional(),
  });
  expect(defineContract(schema).assert({ b: "ab", g: "four" })).toEqual({ b: "ab", c: 1n, f: 0, g: 4 });
  expect(codes(enforce(mini.object({ a: mini.string() }), {}))).toEqual(["a required"]);
});

it("says what it cannot take", () => {
  expect(() => enforce(zod3.object({}), {})).toThrow("this is a zod 3 schema");
  expect(() =>
    enforce(
      z.string().refine(async () => true),
      "a",
    ),
  ).toThrow("cannot have an async refinement");
  expect(() => defineContract({ schema: z.object({}), rules: [] })).toThrow(
    "With a zod schema, write refinements.",
  );
});
