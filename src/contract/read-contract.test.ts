import { Ajv2020 } from "ajv/dist/2020.js";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { parse } from "yaml";
import { z } from "zod";
import { linesOf, refusalOf } from "../../test/contracts/folder.js";
import { documentOf, parseDocument } from "../document/document.js";
import { LoadError } from "../errors/load-error.js";
import { DEFAULT_LIMITS } from "../value/limits.js";
import { NO_FINDINGS } from "../value/violation.js";
import { compileContract } from "./compile-contract.js";
import { checkExamples } from "./examples.js";
import { contractFile } from "./format/contract-file.js";
import { readContracts } from "./read-contract.js";

const NO_REFERENCES = { documents: new Map(), missing: new Map() };
const compile = (document, uri = "file:///c.yaml", options?) =>
  compileContract(readContracts({ document, uri })[0], NO_REFERENCES, options);
const load = (text, path = "c.yaml", options?) =>
  compile(parseDocument(text, path, "invalid_contract"), `file:///${path}`, options);
const faults = (contract, value, state?) =>
  contract.judge(value, undefined, state).findings.map(({ path, code, rule }) => `${path} ${rule ?? code}`);

const FULL = `weir: 1
name: orders
version: 1.2.0
status: deprecated
sunset: 2027-06-30
owner: { team: checkout, contact: checkout@example.com }
consumers: [analytics, { name: billing, fields: [amount] }]
compatibility: full
strict: true
formats: annotate
defaults: apply
duplicate_keys: reject
x-cost-centre: 42
schema:
  type: object
  required: [amount]
  properties:
    amount: { type: number }
    currency: { enum: [EUR, USD], coercion: coerce_to_uppercase, default: EUR }
    email: { type: string, format: email }
    created_at: { type: string, format: date-time }
rules:
  - { name: not_negative, sql: amount >= 0 }
  - { name: in_euros, cel: message.currency == 'EUR', severity: warning, mostly: 0.95, description: Most are. }
quality:
  window: 5m
  min_messages: 100
  max_violation_rate: 0.01
  min_score: 95
  min_completeness: 0.98
  freshness: { field: created_at, max_age: 15m }
  max_silence: 10m
  on_breach: alert
examples:
  valid: [{ amount: 1 }]
  invalid: [{ amount: -1 }]
`;

describe("a contract in Weir's format", () => {
  it("keeps all that it says", () => {
    const contract = load(FULL);
    expect(contract).toMatchObject({
      name: "orders",
      version: "1.2.0",
      status: "deprecated",
      team: "checkout",
    });
    expect([contract.sunset, contract.rejectsDuplicateKeys]).toEqual([Date.UTC(2027, 5, 30), true]);
    expect(contract.definition).toMatchObject({
      compatibility: "full",
      options: { strict: true, formats: "annotate", defaults: "apply", duplicate_keys: "reject" },
      rules: [{ severity: "error" }, { severity: "warning", mostly: 0.95, description: "Most are." }],
      quality: { window: 300_000, freshness: { field: "created_at", max_age: 900_000 }, on_breach: "alert" },
      governance: { consumers: [{ name: "analytics" }, { name: "billing", fields: ["amount"] }] },
      custom: { "x-cost-centre": 42 },
    });
  });

  it("applies its options, and runs rules on the coerced value", () => {
    const contract = load(FULL);
    expect(contract.judge({ amount: 1, email: "none" })).toEqual({
      value: { amount: 1, email: "none", currency: "EUR" },
      findings: [],
    });
    expect(faults(contract, { amount: 1, currency: "eur" })).toEqual([]);
    expect(faults(contract, { amount: -1, currency: "usd", extra: 1 })).toEqual([
      "extra unexpected_key",
      "amount not_negative",
      "currency in_euros",
    ]);
    expect(faults(contract, { amount: "x" })).toEqual(["amount type"]);
  });

  it("gives a clean message back as it is", () => {
    const value = { amount: 1, currency: "EUR" };
    const verdict = load(FULL).judge(value);
    expect(verdict.value).toBe(value);
    expect(verdict.findings).toBe(NO_FINDINGS);
  });

  it("has no warning for thresholds", () => {
    expect(load(FULL).warnings).toEqual([]);
  });

  it("warns of a consumer's field that is gone, and of a path with another version", () => {
    const text =
      "version: 1.1.0\nconsumers: [{ name: a, fields: ['items[].sku', 'items[].skus'] }]\nfields: { items: [{ sku: string }] }";
    expect(linesOf(load(text, "orders/1.2.0.yaml").warnings)).toEqual([
      "orders/1.2.0.yaml:1:10  the version is 1.1.0, but the path says 1.2.0.",
      'orders/1.2.0.yaml:2:48  the schema has no field "items[].skus". Did you mean "sku"?',
    ]);
    expect(load("version: 1.4.0\nfields: {}", "orders/v1.yaml").warnings).toEqual([]);
  });

  it("takes a key with nothing under it as left out", () => {
    expect(load("fields: { a: string }\nrules:\n#  - name: a\nowner:\n").definition.rules).toEqual([]);
  });

  it.each([
    ["orders.yaml", "orders 0.0.0"],
    ["orders.contract.yaml", "orders 0.0.0"],
    ["orders/1.10.yaml", "orders 1.10.0"],
    ["orders/v2/contract.yml", "orders 2.0.0"],
  ])("without a name or version, takes them from %s", (path, identity) => {
    const { name, version, status } = load("fields: {}", path);
    expect([`${name} ${version}`, status]).toEqual([identity, "active"]);
  });

  it("is described for editors", () => {
    const described = z.toJSONSchema(contractFile, { io: "input" });
    const accepts = new Ajv2020({ strict: false, validateFormats: false }).compile(described);
    expect([accepts(parse(FULL)), accepts({ ...parse(FULL), ruels: [] })]).toEqual([true, false]);
    expect(Object.entries(described.properties).filter(([, { description }]) => !description)).toEqual([]);
  });
});

describe("YAML's guesses", () => {
  it.each([
    ["1.10", "1.10.0"],
    ["1.0", "1.0.0"],
    ["2", "2.0.0"],
    ["v1.2.3", "1.2.3"],
    ["1.0.0-rc.1", "1.0.0-rc.1"],
  ])("version: %s is %s", (written, version) =>
    expect(load(`version: ${written}\nfields: {}`).version).toBe(version),
  );

  it.each([
    ["{ enum: [NO, SE] }", "NO", false],
    ["{ type: [string, null] }", null, 1],
    ["{ type: null }", null, "a"],
    ["{ type: string, enum: [1.10, true] }", "1.10", "1.1"],
    ["{ type: string, const: True }", "True", "true"],
    ["{ type: integer, enum: [01, 02] }", 2, 3],
    ["{ type: string, pattern: 123 }", "123", "12"],
    ["{ required: [200] }", { 200: 1 }, {}],
    [
      "{ properties: { type: { const: { type: null } } } }",
      { type: { type: null } },
      { type: { type: "null" } },
    ],
  ])("schema: %s is read as meant", (schema, good, bad) => {
    const contract = load(`schema: ${schema}`);
    expect([faults(contract, good).length, faults(contract, bad).length]).toEqual([0, 1]);
  });
});

describe("a contract that is refused", () => {
  const A = "fields: { a: integer }\n";
  it.each([
    ["name: a\nshema: { type: object }", '2:1  unknown key "shema". Did you mean "schema"?'],
    ["name: a\nversion: 1.0.0", '1:1  a contract needs "schema" or "fields".'],
    [`${A}schema: {}`, '1:9  a contract has "schema" or "fields", not both.'],
    [`${A}weir: 2`, "2:7  weir must be 1, the only format that this release reads."],
    [`${A}version: one`, "2:10  version must be a semantic version, such as 1.2.0."],
    [`${A}name: a@b`, '2:7  name must be one word without "@", such as order-placed.'],
    [`${A}status: actve`, '2:9  status must be draft, active, deprecated or retired. Did you mean "active"?'],
    [`${A}strict: yes`, "2:9  strict must be true or false."],
    [
      `${A}sunset: 2027-02-30`,
      "2:9  sunset must be a date such as 2027-06-30, or a time such as 2027-06-30T12:00:00Z.",
    ],
    [`${A}rules: [{ name: r }]`, '2:9  rules[0] needs "sql" or "cel".'],
    [`${A}rules: [{ name: r, sql: a > 0, cel: "true" }]`, '2:9  rules[0] takes "sql" or "cel", not both.'],
    [
      `${A}rules: [{ name: r, sql: a > 0, mostly: 95 }]`,
      "2:40  rules[0].mostly must be a share between 0 and 1, such as 0.95.",
    ],
    [`${A}rules: [{ name: r, sql: a > 0 }, { name: r, sql: a > 1 }]`, '2:42  another rule is named "r" too.'],
    [
      `${A}quality: { window: 5 }`,
      "2:20  quality.window must be a duration with a unit, such as 500ms, 30s, 5m, 2h or 7d.",
    ],
    [
      `${A}quality: { freshness: { field: b, max_age: 1m } }`,
      '2:32  the schema has no field "b". Did you mean "a"?',
    ],
    [
      "schema:\n  properties:\n    a: { minLenght: 1 }",
      '3:10  unknown keyword "minLenght". Did you mean "minLength"?',
    ],
    ["type: object\nrules: [{ name: r, sql: a > 0 }]\nfields: {}", '1:1  unknown key "type".'],
    [
      'schema: \'{ "type": "object" }\'',
      "1:9  schema must be a mapping, or the address of a file, such as ./order.json.",
    ],
    [
      "colour: red",
      '1:1  this is not a contract, which is a mapping with "schema" or "fields", or a JSON Schema.',
    ],
    ["", "1:1  this is empty, and so not a contract."],
    ["$defs: { Order: {} }", "1:1  this holds only definitions. Name one, as FILE#/$defs/Order."],
  ])("%j", async (text, problem) => {
    expect(await refusalOf(() => load(text))).toEqual([`c.yaml:${problem}`]);
  });

  it("points at the faulty word of each rule", async () => {
    const text =
      'fields: { amount: number }\nrules:\n  - name: a\n    sql: 0 <= amuont\n  - name: b\n    cel: "1 < message.amout"';
    expect(await refusalOf(() => load(text))).toEqual([
      expect.stringMatching(/^c\.yaml:4:15 {2}rule a: .*"amuont".* Did you mean "amount"\?$/),
      expect.stringMatching(/^c\.yaml:6:23 {2}rule b: .*"amout".* Did you mean "amount"\?$/),
    ]);
  });

  it("is never a crash, whatever stands under a key of any dialect", () => {
    const keys = [
      ...Object.keys(contractFile.shape),
      ...["json_schema", "coercion_rules", "validation_rules", "metadata", "spec", "kind"],
    ];
    const inner = [
      "type",
      "properties",
      "a",
      "a?",
      "$schema",
      "$ref",
      "states",
      "required",
      "state_field",
      "rules",
      "sql",
      "name",
      "toString",
      "enum",
    ];
    const { value } = fc.letrec((tie) => ({
      value: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(null, 1, true, "", "a", "string", "object", "#", "DataContract"),
        fc.array(tie("value"), { maxLength: 2 }),
        fc.dictionary(fc.constantFrom(...inner), tie("value"), { maxKeys: 3 }),
      ),
    }));
    const bases = fc.constantFrom(
      {},
      { fields: { a: "string" } },
      { json_schema: { properties: { a: {} } } },
      { type: "object" },
      { openapi: "3.1.0" },
    );
    const outcomes = new Set();
    fc.assert(
      fc.property(bases, fc.dictionary(fc.constantFrom(...keys), value, { maxKeys: 2 }), (base, changes) => {
        try {
          checkExamples(compile(documentOf({ ...base, ...changes }, "c")));
          outcomes.add("loaded");
        } catch (error) {
          if (!(error instanceof LoadError)) throw error;
          outcomes.add("refused");
        }
      }),
      { seed: 1, numRuns: 3000 },
    );
    expect(outcomes.size).toBe(2);
  });
});

describe("examples", () => {
  it("that disagree with the contract are problems at their own lines", () => {
    const text = "fields: { a: integer }\nexamples:\n  valid: [{ a: 1 }, {}]\n  invalid: [{}, { a: 2 }]";
    expect(linesOf(checkExamples(load(text)))).toEqual([
      "c.yaml:3:21  this example should be valid, but a is required.",
      "c.yaml:4:17  this example should be invalid, but the contract accepts it.",
    ]);
  });

  it("with a warning alone are valid", () => {
    const text =
      "fields: { a: integer }\nrules: [{ name: r, sql: a > 5, severity: warning }]\nexamples: { valid: [{ a: 1 }] }";
    expect(checkExamples(load(text))).toEqual([]);
  });
});

describe("the cap on errors", () => {
  const limits = { ...DEFAULT_LIMITS, maxErrors: 1 };
  const rules = (severity) =>
    `fields: { a: integer }\nrules: [{ name: r, sql: a > 1, severity: ${severity} }, { name: s, sql: a > 2, severity: ${severity} }]`;

  it("counts rules too, but never turns warnings into an error", () => {
    expect(faults(load(rules("error"), "c.yaml", { limits }), { a: 0 })).toEqual([
      "a r",
      "$ too_many_errors",
    ]);
    expect(faults(load(rules("warning"), "c.yaml", { limits }), { a: 0 })).toEqual(["a r", "a s"]);
  });

  it("is not used up by fields that a state excuses", () => {
    const text =
      "fields: { a: string, b: string, c: string }\nlifecycle: { states: { new: { optional: [a, b, c] } } }";
    const contract = load(text, "c.yaml", { limits });
    expect([faults(contract, {}, "new"), faults(contract, {})]).toEqual([
      [],
      ["a required", "$ too_many_errors"],
    ]);
  });
});
