import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { FORMATS } from "../../src/enforcer/formats/index.js";
import { VALIDATIONS } from "../../src/enforcer/validations/index.js";
import { exportContract } from "../../src/evolution/exports/index.js";
import { CONTRACTS, folderWith } from "../weir.js";
import { accepts, asJsonSchema, asZod, contractOf, newAjv } from "./exported.js";

const object = (properties, more = {}) => ({ type: "object", properties, ...more });
const text = { type: "string" };
const loaded = async (files) => (await loadCatalog(join(folderWith(files).path, "sample.yaml"))).contracts[0];

describe.each([
  ["json-schema", asJsonSchema],
  ["zod", asZod],
])("%s", (kind, exported) => {
  async function expectVerdicts(contract, valid, invalid) {
    const { accepts: judge, losses } = await exported(contract);
    const all = [...valid, ...invalid];
    expect(losses).toEqual([]);
    expect(all.filter((value) => accepts(contract, value))).toEqual(valid);
    expect(all.filter((value) => judge(value))).toEqual(valid);
  }

  it("agrees with the example contracts on their examples, but for their rules", async () => {
    const { contracts } = await loadCatalog(CONTRACTS);
    let compared = 0;
    for (const contract of contracts) {
      const name = contract.name.replace(/(?:^|-)(.)/g, (_, letter) => letter.toUpperCase());
      const { accepts: judge } = await (kind === "zod"
        ? asZod(contract, undefined, name)
        : exported(contract));
      for (const example of Object.values(contract.definition.examples).flat()) {
        const { value, findings } = contract.judge(example);
        expect(judge(value), JSON.stringify(example)).toBe(findings.every(({ code }) => code === "rule"));
        compared++;
      }
    }
    expect(compared).toBeGreaterThan(7);
  });

  it("bundles files that refer to each other, in different drafts", async () => {
    const contract = await loaded({
      "sample.yaml": { name: "sample", schema: "./parts/tree.json" },
      "parts/tree.json": object({
        size: { $ref: "old.json" },
        children: { items: { $ref: "../branch.json" } },
      }),
      "parts/old.json": {
        $schema: "http://json-schema.org/draft-04/schema#",
        minimum: 0,
        exclusiveMinimum: true,
      },
      "branch.json": object({ tree: { $ref: "parts/tree.json" } }, { required: ["tree"] }),
    });
    const holding = (tree) => ({ children: [{ tree }] });
    await expectVerdicts(
      contract,
      [holding(holding({ size: 1 }))],
      [holding(holding({ size: 0 })), { children: [{}] }],
    );
  });

  it("resolves dynamic references as the contract does", () => {
    const list = { $id: "list", items: { $dynamicRef: "#item" }, $defs: { any: { $dynamicAnchor: "item" } } };
    const schema = {
      $id: "https://example.com/words",
      $ref: "list",
      $defs: { list, word: { $dynamicAnchor: "item", ...text } },
    };
    return expectVerdicts(contractOf({ schema }), [["a"]], [[1]]);
  });

  it("expresses OpenAPI's nullable and discriminator", async () => {
    const refer = (name) => ({ $ref: `#/components/schemas/${name}` });
    const schemas = {
      Pet: { oneOf: [refer("Cat"), refer("Dog")], discriminator: { propertyName: "kind" } },
      Cat: object({ kind: text, name: { ...text, nullable: true } }),
      Dog: object({ kind: text, name: text }),
    };
    const contract = await loaded({
      "sample.yaml": { name: "sample", strict: true, schema: "./api.yaml#/components/schemas/Pet" },
      "api.yaml": { openapi: "3.0.3", components: { schemas } },
    });
    await expectVerdicts(
      contract,
      [
        { kind: "Cat", name: null },
        { kind: "Dog", name: "a" },
      ],
      [{ kind: "Dog", name: null }, { kind: "Fox" }, {}, { kind: "Cat", age: 1 }],
    );
  });

  it("knows a key under strict if any subschema names it, at any depth", () => {
    const schema = {
      allOf: [object({ a: object({ x: text }) }), object({ a: object({ y: text }), free: {} })],
      if: { required: ["card"] },
      then: object({ cvc: text }),
    };
    return expectVerdicts(
      contractOf({ schema, strict: true }),
      [
        { a: { x: "", y: "" }, free: { any: 1 } },
        { card: 1, cvc: "" },
      ],
      [{ a: { z: "" } }, { b: 1 }, { cvc: "" }],
    );
  });

  it("expresses lifecycle states", () => {
    const fields = { state: "string | integer", size: "integer", fill: { price: "number", at: "string?" } };
    const states = { draft: { optional: ["size", "fill.price"] }, 2: { required: ["fill.at"] } };
    const full = { size: 1, fill: { price: 1 } };
    return expectVerdicts(
      contractOf({ fields, lifecycle: { state_field: "state", states } }),
      [
        { state: "draft", fill: {} },
        { state: "open", ...full },
        { state: 2, size: 1, fill: { price: 1, at: "" } },
      ],
      [
        ...[{ state: "draft" }, { ...full, state: "open", fill: {} }, { state: "open", fill: { price: 1 } }],
        ...[
          { state: 2, ...full },
          { state: "2", size: 1, fill: { price: 1, at: null } },
        ],
      ],
    );
  });

  it.each(Object.keys(VALIDATIONS))("expresses the validation %s", (name) => {
    const numbers = {
      min_length: 2,
      max_length: { threshold: 1 },
      greater_than_or_equal_to: 1,
      less_than_or_equal_to: 0,
    };
    const args = { ...numbers, only_allow: ["a", [1]], matches_regex: "a|b\\Z" }[name] ?? null;
    const contract = contractOf({ schema: { validations: { [name]: args } } });
    const all = [
      ...["", " ", "a", "ca", "b", "Éa", "a b", "a-b", "-1.5", "1.", "a@example.com", "a@localhost", "😀"],
      ...["https://example.com/a", "ftp://example.com", -1, 0, 1, null, [], [1], [1, 1], {}, { a: 1, b: 2 }],
    ];
    const invalid = all.filter((value) => !accepts(contract, value));
    expect(invalid).not.toEqual([]);
    return expectVerdicts(
      contract,
      all.filter((value) => !invalid.includes(value)),
      invalid,
    );
  });

  it("does not take an inherited key for a message's own", () => {
    const schema = object({ constructor: text, toString: text }, { required: ["toString"] });
    return expectVerdicts(
      contractOf({ schema, strict: true }),
      [{ toString: "" }, { toString: "", constructor: "" }],
      [{}, { toString: "", constructor: 1 }, { toString: "", valueOf: "" }],
    );
  });

  it("leaves formats unchecked where the contract does", () =>
    expectVerdicts(contractOf({ formats: "annotate", fields: { id: "uuid" } }), [{ id: "7" }], [{ id: 7 }]));

  it.each([
    ["uuid", ["00000000-0000-f000-0000-00000000000A"], ["0000"]],
    ["date", ["2024-02-29", "2000-02-29"], ["2026-02-30", "1900-02-29"]],
    ["ipv4", ["10.0.0.1"], ["10.0.0.01", "10.0.0.256"]],
    ["int32", [-(2 ** 31), "a"], [2 ** 31, 1.5]],
    ["timestamp-millis", [1767225600000], [1.5]],
  ])("checks the format %s", (format, valid, invalid) =>
    expectVerdicts(contractOf({ schema: { format } }), valid, invalid),
  );

  it("declares what it cannot express, in the file too", async () => {
    const extensions = {
      formats: { sku: { type: "string", test: () => true } },
      validations: { min_length: () => ({ expected: "long", test: () => true }) },
    };
    const schema = object({
      a: { ...text, format: "sku", validations: { min_length: 1 } },
      list: { items: object({ b: { coercion: "coerce_to_string", default: "" } }) },
    });
    const lifecycle = { states: { open: { required: ["a"] } } };
    const rules = [{ name: "given", sql: "a IS NOT NULL" }];
    const contract = contractOf(
      { schema, rules, lifecycle, defaults: "apply", duplicate_keys: "reject" },
      { extensions },
    );
    const { text: file, losses } = await exported(contract, extensions);
    expect(losses).toEqual([
      'the rule "given"',
      "duplicate_keys: reject",
      'the format "sku" (at a)',
      'the validation "min_length" (at a)',
      "coercions: a value must already be as they would leave it (at list[].b)",
      "filling in defaults (at list[].b)",
      "lifecycle states: the schema alone applies",
    ]);
    for (const loss of losses) expect(kind === "zod" ? file : JSON.parse(file).$comment).toContain(loss);
  });

  it("gives up on strict, and says so, when the cases are too many", async () => {
    const anyOf = Array.from({ length: 30 }, (_, index) => object({ [`k${index}`]: text }));
    const { losses, accepts } = await exported(contractOf({ schema: { anyOf }, strict: true }));
    expect(losses).toEqual(["strict, where too many subschemas overlap: an unknown key passes (at $)"]);
    expect(accepts({ k0: "", k29: "" })).toBe(true);
  });
});

describe("json-schema", () => {
  it("uses no keyword or format of Weir's own", async () => {
    const a = {
      format: "timestamp-micros",
      pii: true,
      error_message: "no",
      "x-team": "a",
      coercion: "coerce_to_integer",
    };
    const { accepts } = await asJsonSchema(
      contractOf({ schema: object({ a }) }),
      undefined,
      newAjv({ strictSchema: true }),
    );
    expect([accepts({ a: 1 }), accepts({ a: 1.5 })]).toEqual([true, false]);
  });

  it("keeps the digits of a big number, where zod declares that it cannot", async () => {
    const contract = await loaded({ "sample.yaml": "name: sample\nschema: { maximum: 9007199254740993 }" });
    expect((await exportContract(contract, "json-schema")).text).toContain('"maximum": 9007199254740993\n');
    expect((await asZod(contract)).losses).toEqual([
      "a number that a double cannot hold: the nearest is used (at $)",
    ]);
  });

  it("drops a pattern with flags, which zod keeps", async () => {
    const contract = contractOf({
      schema: { patternProperties: { "(?i)^a": text }, additionalProperties: false },
    });
    const [json, zod] = [await asJsonSchema(contract), await asZod(contract)];
    expect(json.losses).toEqual(["a pattern with (?i), (?m) or (?s) (at $)"]);
    expect(json.accepts({ A: "" })).toBe(true);
    expect([{ A: "" }, { A: 1 }, { b: "" }].map(zod.accepts)).toEqual([true, false, false]);
  });
});

describe("zod", () => {
  it("counts in decimals, and has no bound on integers", async () => {
    const { accepts: cents } = await asZod(contractOf({ schema: { multipleOf: 0.01 } }));
    expect([19.99, -0.07, 1e21, 0, 0.1 + 0.2, 1e-9].map(cents)).toEqual([
      true,
      true,
      true,
      true,
      false,
      false,
    ]);
    expect((await asZod(contractOf({ schema: { type: "integer" } }))).accepts(1e20)).toBe(true);
  });

  it("gives an issue the path of its field", async () => {
    const { schema } = await asZod(
      contractOf({ schema: { allOf: [object({}), object({ a: { type: "array", items: text } })] } }),
    );
    expect(schema.safeParse({ a: ["", 1] }).error.issues.map(({ path }) => path)).toEqual([["a", 1]]);
  });

  it("checks each format or declares it", async () => {
    const properties = Object.fromEntries(Object.keys(FORMATS).map((format) => [format, { format }]));
    const { losses, accepts } = await asZod(contractOf({ schema: object(properties) }));
    const junk = (format) => ({ [format]: FORMATS[format].type === "string" ? "\\ (" : 1e300 });
    const unchecked = Object.keys(FORMATS).filter((format) => accepts(junk(format)));
    const undeclared = unchecked.filter((format) => !losses.some((loss) => loss.includes(`"${format}" (at`)));
    expect(undeclared).toEqual(["double", "binary", "password"]);
  });

  it("declares unevaluated keywords and the key __proto__", async () => {
    const schema = { required: ["__proto__"], unevaluatedProperties: false, unevaluatedItems: false };
    expect((await asZod(contractOf({ schema }))).losses).toEqual([
      "unevaluatedProperties (at $)",
      "unevaluatedItems (at $)",
      'the key "__proto__", which zod drops (at $)',
    ]);
  });
});
