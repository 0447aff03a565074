import Ajv from "ajv/dist/2020.js";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { exportContract } from "../../src/evolution/exports/index.ts";
import { defineContract, diffContracts, loadContract, parseContract } from "../../src/index.ts";
import { redact } from "../../src/value/redact.ts";
import { COMMERCE, contractOf, said, shop } from "./shop.js";

const NEGATIVE = "must be at least 0, but is -1 (concept commerce.amount)";
const AMOUNT = { concept: "commerce.amount" };

test("a field meets its own keywords and its concept's, and each violation says whose it is", async () => {
  const contract = await contractOf("schema: { properties: { a: { concept: amount, multipleOf: 2 } } }");
  expect(said(contract, { a: 4 })).toEqual([]);
  expect(said(contract, { a: -1 })).toEqual(["a must be a multiple of 2, but is -1", `a ${NEGATIVE}`]);
  expect(said(contract, { a: "4" })).toEqual(["a must be a number, not a string (concept commerce.amount)"]);
});

test("a narrower concept inherits constraints and the pii mark, which a field cannot switch off", async () => {
  const { contract, warnings } = await shop({
    "c.yaml":
      "schema:\n  properties:\n    to: { concept: commerce.email, pii: false }\n    n: { type: integer }",
  });
  const { judge, shape } = await contract();
  expect(judge({ to: "a secret that is too long" }).findings).toMatchObject([
    {
      actual: "REDACTED",
      message: expect.stringMatching(/\(concept commerce.email, through commerce.contact\)$/),
    },
    { actual: "REDACTED", message: "to must be a valid email (concept commerce.email)" },
  ]);
  expect(redact({ to: "ann@example.com", n: 1 }, [shape])).toEqual({ to: "REDACTED", n: 1 });
  expect(await warnings()).toEqual([
    'c.yaml:3:41  "pii: false" has no effect, since the concept commerce.email is personal data',
  ]);
});

test.each([
  ["a definition", { properties: { a: { $ref: "#/$defs/A" } }, $defs: { A: AMOUNT } }, { a: -1 }, "a"],
  ["items", { properties: { a: { items: AMOUNT } } }, { a: [1, -1] }, "a[1]"],
  ["a map's values", { additionalProperties: AMOUNT }, { a: -1 }, "a"],
  ["a union", { properties: { a: { anyOf: [{ type: "string" }, AMOUNT] } } }, { a: -1 }, "a"],
  ["recursion", { properties: { a: AMOUNT, next: { $ref: "#" } } }, { next: { a: -1 } }, "next.a"],
  [
    "draft 4, beside $ref",
    {
      $schema: "http://json-schema.org/draft-04/schema#",
      properties: { a: { $ref: "#/definitions/N", ...AMOUNT } },
      definitions: { N: { type: "number" } },
    },
    { a: -1 },
    "a",
  ],
])("binds in %s", async (_, schema, value, path) => {
  expect(said(await contractOf({ schema }, "c.json"), value)).toEqual([`${path} ${NEGATIVE}`]);
});

const odcs = (concept) => `apiVersion: v3.0.2
kind: DataContract
id: c
version: 1.0.0
status: active
schema:
  - name: c
    properties:
      - { name: a, logicalType: number, customProperties: [{ property: concept, value: ${concept} }] }
`;
const avro = (concept) => ({
  type: "record",
  name: "C",
  fields: [{ name: "a", type: ["null", "double"], concept }],
});
const proto = (concept) => `syntax = "proto3";\nmessage C { double a = 1 [(acme.concept) = "${concept}"]; }`;
const DIALECTS = [
  ["c.json", (concept) => ({ properties: { a: { type: ["number", "null"], concept } } })],
  ["c.avsc", avro],
  ["c.proto", proto],
  ["c.odcs.yaml", odcs],
  [
    "pycharter.yaml",
    (concept) => `json_schema: { type: object, properties: { a: { concept: ${concept} } } }`,
  ],
  [
    "api.yaml",
    (concept) =>
      `openapi: 3.0.3\ninfo: { version: 1.0.0 }\ncomponents: { schemas: { C: { properties: { a: { type: number, nullable: true, concept: ${concept} } } } } }`,
  ],
];

test.each(DIALECTS)(
  "%s binds, refuses a slip, and may hold someone else's annotation",
  async (name, write) => {
    const bound = await contractOf(write("commerce.amount"), name);
    expect(said(bound, { a: -1 })).toEqual([`a ${NEGATIVE}`]);
    if (name !== "c.proto") expect(said(bound, { a: null })).toEqual([]);
    expect(await (await shop({ [name]: write("commerce.amont") })).refusal()).toEqual([
      expect.stringContaining('unknown concept "commerce.amont". Did you mean "commerce.amount"?'),
    ]);
    const annotated = await shop({ [name]: write("Blood pressure") });
    expect([await annotated.warnings(), said(await annotated.contract(), { a: -1 })]).toEqual([[], []]);
  },
);

test("in Avro, the concept of an array or a map binds its values", async () => {
  const fields = [
    { name: "a", type: ["null", { type: "array", items: ["null", "double"] }], ...AMOUNT },
    { name: "b", type: { type: "map", values: "double" }, ...AMOUNT },
  ];
  const contract = await contractOf({ type: "record", name: "C", fields }, "c.avsc");
  expect(said(contract, { a: null, b: {} })).toEqual([]);
  expect(said(contract, { a: [1, null, -1], b: { k: -1 } })).toEqual([`a[2] ${NEGATIVE}`, `b.k ${NEGATIVE}`]);
});

test("in Avro, a concept or a mark on a field's type counts for the field", async () => {
  const fields = [
    { name: "a", type: ["null", { type: "double", ...AMOUNT }] },
    { name: "b", type: { type: "array", items: { type: "enum", name: "Faith", symbols: ["X"], pii: true } } },
    { name: "c", type: "Faith" },
    { name: "d", type: { type: "record", name: "D", fields: [{ name: "e", type: "int", pii: true }] } },
  ];
  const contract = await contractOf({ type: "record", name: "C", fields }, "c.avsc");
  expect(said(contract, { a: -1, b: [], c: "X", d: { e: 1 } })).toEqual([`a ${NEGATIVE}`]);
  expect(fields.map(({ name }) => contract.shape.field(name).pii)).toEqual([false, true, true, false]);
});

test("in Avro, a concept on one branch of a union binds nothing, and is warned of", async () => {
  const fields = [{ name: "a", type: [{ type: "double", ...AMOUNT }, "string"] }];
  const { contract, warnings } = await shop({ "c.avsc": { type: "record", name: "C", pii: true, fields } });
  expect([said(await contract(), { a: "x" }), (await contract()).shape.field("a").pii]).toEqual([[], true]);
  expect(await warnings()).toEqual([expect.stringContaining("a is not bound to commerce.amount")]);
});

test.each(["typescript", "zod"])("an optional field has its concept's mark in %s", async (kind) => {
  const contract = await contractOf("name: c\nfields:\n  a?: { concept: commerce.email }");
  expect((await exportContract(contract, kind)).text).toContain("/** Personal data. */");
});

test("a schema that is bound as a whole is not taken for a misspelt scheme", async () => {
  const schema = { $schema: "https://json-schema.org/draft/2020-12/schema", ...AMOUNT, allOf: [{}] };
  expect(said(await contractOf(schema, "c.json"), -1)).toEqual([`the message ${NEGATIVE}`]);
});

test("an optional field that leaves its type to its concept is one row of the page", async () => {
  const contract = await contractOf("name: c\nfields:\n  a?: { concept: amount }");
  expect((await exportContract(contract, "markdown")).text.match(/^\| `a`.*/gm)).toEqual([
    "| `a` | number or null | no | at least 0 | Concept: `commerce.amount`. Unit: EUR. |",
  ]);
});

test("in a plain schema, what only looks like a binding gets a warning, and other tools' words get none", async () => {
  const properties = {
    a: { concept: "fhir.Patient" },
    b: { concept: { id: 7 }, unit: 5, units: "kg", content: "x", concepts: [] },
    c: { concpt: "commerce.amount" },
    concept: { type: "string" },
  };
  expect(await (await shop({ "c.json": JSON.stringify({ properties }) })).warnings()).toEqual([
    expect.stringContaining(
      'read as an annotation, and not enforced: unknown concept "fhir.Patient". There is no scheme "fhir".',
    ),
    expect.stringContaining('unknown keyword "concpt". Did you mean "concept"?'),
  ]);
});

test.each([
  ["{ concept: commerce.currency }", false],
  ["{ type: string, concept: commerce.currency }", false],
  ['{ type: "string?", concept: commerce.currency }', true],
  ['{ type: "any?", concept: currency }', true],
  ["{ $schema: { type: [string, null], concept: currency } }", true],
  ["{ $schema: { enum: [EUR, XXX, null], concept: currency } }", true],
  ["{ $schema: { anyOf: [{ minLength: 1 }, { type: 'null' }], concept: currency } }", true],
  ["{ $schema: { $ref: '#/$defs/N', concept: currency, $defs: { N: { type: [string, null] } } } }", true],
])("%s takes null: %s", async (field, takesNull) => {
  const contract = await contractOf(`fields: { a: ${field} }`);
  const passes = (a) => said(contract, { a }).length === 0;
  expect([null, "EUR", "XXX"].map(passes)).toEqual([takesNull, true, false]);
});

test("the short form keeps its objects that have a field named concept", async () => {
  const { contract, warnings } = await shop({
    "c.yaml":
      "fields:\n  a: { concept: string, unit: string }\n  b: { concept: email }\n  c?: { concept: amount }",
  });
  const value = { a: { concept: "x", unit: "y" }, b: { concept: "ann@example.com" }, c: null };
  expect(said(await contract(), value)).toEqual([]);
  expect(await warnings()).toEqual([expect.stringMatching(/^c.yaml:3:17 .*write its full name/)]);
});

test.each([
  [
    "fields: { a: { concept: commerce.emial } }",
    'c.yaml:1:25  unknown concept "commerce.emial". Did you mean "commerce.email"?',
  ],
  [
    "fields: { a: { concept: amount } }",
    'c.yaml:1:25  several schemes have a concept "amount". Write commerce.amount or crm.amount.',
  ],
  [
    "fields: { a: { concept: crm.amount, uint: kg } }",
    'c.yaml:1:43  beside "concept" stand only "type" and "unit", not "uint". Did you mean "unit"?',
  ],
  [
    "fields: { a: crm.amount }",
    'c.yaml:1:14  unknown type "crm.amount". To bind a concept, write { concept: crm.amount }.',
  ],
  ["schema: { concept: [a] }", 'c.yaml:1:20  "concept" must name one concept, such as commerce.email'],
  ["schema: { concept: constructor }", 'c.yaml:1:20  unknown concept "constructor".'],
  [
    "schema: { $defs: { unused: { concept: hr.age } } }",
    'c.yaml:1:39  unknown concept "hr.age". There is no scheme "hr".',
  ],
])("refuses %s", async (text, problem) => {
  const { refusal } = await shop({ "c.yaml": text, "crm.yaml": "scheme: crm\nconcepts: { amount: }" });
  expect(await refusal()).toEqual([problem]);
});

test("rules and lifecycle states are checked against the concept's type and values", async () => {
  const fields = "fields: { a: { concept: amount }, c: { concept: currency } }\n";
  const rule = await shop({ "c.yaml": `${fields}rules: [{ name: r, cel: message.a.startsWith("x") }]` });
  expect(await rule.refusal()).toEqual([expect.stringMatching(/rule r: .*double/)]);
  const state = await shop({
    "c.yaml": `${fields}lifecycle: { state_field: c, states: { GBP: { optional: [a] } } }`,
  });
  expect(await state.refusal()).toEqual([expect.stringContaining("GBP")]);
});

test("a concept's format holds under formats: annotate, and under strict its keys are known", () => {
  const constraints = { properties: { mail: { format: "email" } } };
  const concepts = { scheme: "s", concepts: { person: { constraints } } };
  const schema = { properties: { p: { concept: "person" } } };
  const contract = defineContract({ schema, formats: "annotate", strict: true }, { concepts });
  expect(
    contract.check({ p: { mail: "x", other: 1 } }).errors.map(({ path, code }) => `${path} ${code}`),
  ).toEqual(["p.mail format", "p.other unexpected_key"]);
});

test("a concept's own validation does not turn a nullable field's null away", () => {
  const extensions = {
    validations: { short: () => ({ expected: "short", test: (value) => value.length < 3 }) },
  };
  const concepts = { scheme: "s", concepts: { code: { constraints: { validations: { short: null } } } } };
  const contract = defineContract(
    { fields: { a: { type: "string?", concept: "code" } } },
    { concepts, extensions },
  );
  expect([null, "ab", "abc"].map((a) => contract.check({ a }).valid)).toEqual([true, true, false]);
});

test("the verdict, and that of the exported JSON Schema, is the field's and the concept's together", async () => {
  const keywords = fc.record(
    {
      type: fc.constantFrom("string", "number", "integer", "object", ["string", "number"]),
      minimum: fc.integer({ min: 0, max: 2 }),
      maxLength: fc.nat(2),
      enum: fc.constantFrom(["a", 1], ["ab", 2, 1.5]),
      not: fc.constantFrom({ const: 1 }, { type: "null" }),
      properties: fc.constant({ k: { type: "string" } }),
      additionalProperties: fc.boolean(),
    },
    { requiredKeys: [] },
  );
  const values = [null, "", "a", "ab", "abc", 0, 1, 1.5, 2, {}, { k: "a" }, { k: 1 }, { other: 1 }];
  const ajv = new Ajv({ strict: false });
  const property = fc.asyncProperty(
    keywords,
    keywords,
    fc.boolean(),
    async (given, constraints, nullable) => {
      const own = nullable ? { ...given, type: [given.type ?? "string", "null"].flat() } : given;
      const files = {
        "s.json": { scheme: "s", concepts: { c: { constraints } } },
        "c.json": { schema: { ...own, concept: "s.c" } },
      };
      const contract = await (await shop(files)).contract();
      const exported = JSON.parse((await exportContract(contract, "json-schema")).text);
      const [byOwn, byConcept, byExport] = [own, constraints, exported].map((schema) => ajv.compile(schema));
      const expected = values.map(
        (value) => byOwn(value) && ((nullable && value === null) || byConcept(value)),
      );
      expect(values.map((value) => said(contract, value).length === 0)).toEqual(expected);
      expect(values.map((value) => byExport(value))).toEqual(expected);
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 60 });
});

test("exports show the concept's constraints as the field's own", async () => {
  const contract = await contractOf(
    "name: c\nfields: { a: { concept: amount }, to: { type: 'string?', concept: commerce.email } }",
  );
  const text = async (kind) => (await exportContract(contract, kind)).text;
  expect(JSON.parse(await text("json-schema")).properties).toEqual({
    a: { type: "number", minimum: 0 },
    to: { $comment: "Personal data.", type: ["string", "null"], format: "email", maxLength: 20 },
  });
  expect(await text("typescript")).toContain("a: number;");
  expect(await text("markdown")).toContain("Concept: `commerce.amount`. Unit: EUR.");
  expect(await text("odcs")).toContain("classification: pii");
});

test("a diff sees a change of concept as a change of the field", () => {
  const version = (concepts) => parseContract("fields: { a: { concept: amount } }", { concepts });
  const tighter = COMMERCE.replace("minimum: 0", "minimum: 5").replace("unit: EUR", "unit: USD");
  const { compatible, changes } = diffContracts(version(COMMERCE), version(tighter));
  expect(compatible).toBe(false);
  expect(JSON.stringify(changes)).toMatch(
    /minimum changed from 0 to 5.*unit changed from \\"EUR\\" to \\"USD\\"/,
  );
  expect(diffContracts(version(tighter), version(COMMERCE)).compatible).toBe(true);
});

test("the library takes schemes as paths, texts or objects, and never half enforces", async () => {
  const { folder } = await shop({ "a/b/c/d/c.yaml": "fields: { a: { concept: amount } }" });
  const file = `${folder.path}/a/b/c/d/c.yaml`;
  await expect(loadContract(file)).rejects.toThrow("no concept scheme was found");
  for (const concepts of [`${folder.path}/commerce.yaml`, [folder.path], COMMERCE])
    expect((await loadContract(file, { concepts })).check({ a: -1 }).valid).toBe(false);
  const definition = { fields: { a: { concept: "amount" } } };
  expect(() => defineContract(definition)).toThrow("Pass one in options.concepts.");
  expect(() => defineContract(definition, { concepts: "./commerce.yaml" })).toThrow(
    "only loadContract reads files",
  );
  const zod = z.object({ a: z.number().meta(AMOUNT) });
  expect(() => defineContract(zod, { concepts: COMMERCE })).toThrow("a zod schema judges by itself");
});
