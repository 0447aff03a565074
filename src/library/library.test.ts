import { join } from "node:path";
import { pathToFileURL } from "node:url";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { folderWith, refusalOf } from "../../test/contracts/folder.js";
import {
  ContractViolationError,
  defineContract,
  ExactNumber,
  enforce,
  guard,
  loadContract,
  loadContracts,
  NOT_COERCIBLE,
  parseContract,
} from "../index.js";
import { formatPath } from "../value/path.js";
import { segmentsOf } from "./standard-schema.js";

const codes = (violations) => violations.map(({ path, code }) => `${path} ${code}`);
const counts = defineContract({
  name: "counts",
  version: "1.0.0",
  schema: {
    type: "object",
    required: ["n"],
    properties: { n: { type: "integer", coercion: "coerce_to_integer" } },
  },
  rules: [{ name: "small", sql: "n < 10", severity: "warning" }],
});

describe("checking", () => {
  it("gives the coerced value, errors and warnings, and leaves the input alone", () => {
    const input = Object.freeze({ n: "12" });
    expect(counts.check(input)).toMatchObject({
      valid: true,
      value: { n: 12 },
      errors: [],
      warnings: [{ rule: "small" }],
    });
    expect(counts.check({})).toStrictEqual({
      valid: false,
      value: {},
      errors: [
        {
          path: "n",
          expected: "integer",
          actual: "MISSING",
          code: "required",
          severity: "error",
          message: "n is required",
        },
      ],
      warnings: [],
    });
    expect([{ n: 1 }, undefined].map(counts.check).map(({ valid }) => valid)).toEqual([true, false]);
  });

  it("asserts", () => {
    expect(counts.assert({ n: "1" })).toEqual({ n: 1 });
    expect(() => counts.assert({})).toThrow(ContractViolationError);
    expect(() => counts.assert({})).toThrow("the value breaks counts 1.0.0: n is required");
  });

  it("is strict for one call without changing the contract", () => {
    expect([true, undefined].map((strict) => codes(enforce(counts, { n: 1, x: 1 }, { strict })))).toEqual([
      ["x unexpected_key"],
      [],
    ]);
    expect(
      enforce(defineContract({ strict: true, fields: { n: "integer" } }), { n: 1, x: 1 }, { strict: false }),
    ).toEqual([]);
  });

  it("takes a batch", () => {
    const batch = counts.checkBatch(new Set([{ n: 1 }, {}, { n: 20 }]));
    expect(batch).toMatchObject({
      valid: false,
      validCount: 2,
      invalidCount: 1,
      results: [{ valid: true }, { valid: false }, { valid: true }],
    });
  });

  it("reads JSON text as a route does", () => {
    const contract = defineContract(
      { duplicate_keys: "reject", fields: { n: "integer" } },
      { limits: { maxBytes: 30 } },
    );
    expect(contract.checkJson('{"n":9007199254740993}').value).toStrictEqual({
      n: new ExactNumber("9007199254740993"),
    });
    const texts = ['{"n":1,"n":2}', new TextEncoder().encode("{"), `{"n":1${" ".repeat(30)}}`];
    expect(texts.map((text) => codes(contract.checkJson(text).errors))).toEqual([
      ["n duplicate_key"],
      ["$ malformed"],
      ["$ limit"],
    ]);
    expect(counts.checkJson('{"n":1,"n":2}').valid).toBe(true);
  });

  it("gives rules the key and the headers", () => {
    const contract = defineContract({
      fields: { id: "string" },
      rules: [{ name: "r", cel: "key == message.id && headers['from'] == 'web'" }],
    });
    const passes = (key) =>
      contract.check({ id: "7" }, { key, headers: { from: ["app", "web"], to: undefined } }).valid;
    expect([passes("7"), passes(8)]).toEqual([true, false]);
  });

  it("stops at the depth limit, also for a value that holds itself", () => {
    const tree = defineContract(
      { schema: { properties: { next: { $ref: "#" } } } },
      { limits: { maxDepth: 5 } },
    );
    const loop = {};
    loop.next = loop;
    expect([tree, counts].map((contract) => codes(enforce(contract, loop)))).toEqual([
      ["$ limit"],
      ["$ limit"],
    ]);
  });
});

describe("defining", () => {
  it("takes other schemas, and a draft for those without $schema", () => {
    const schemas = {
      "https://example.com/n#": { minimum: 0, exclusiveMinimum: true },
      "s.json": { type: "string" },
    };
    const contract = defineContract(
      { schema: { items: [{ $ref: "https://example.com/n" }, { $ref: "./s.json" }] } },
      { draft: "4", schemas },
    );
    expect(codes(enforce(contract, [0, 0]))).toEqual(["[0] exclusiveMinimum", "[1] type"]);
  });

  it("names a plain schema after its title, and takes an OpenAPI text with one component", () => {
    expect(defineContract({ title: "Daily sales", type: "object" })).toMatchObject({
      name: "Daily-sales",
      version: "0.0.0",
      status: "active",
    });
    const api = parseContract(
      "openapi: 3.0.0\ninfo: { version: 2.1.0 }\ncomponents: { schemas: { Id: { type: string, nullable: true } } }",
    );
    expect([api.name, api.version, api.check(null).valid, api.check(1).valid]).toEqual([
      "Id",
      "2.1.0",
      true,
      false,
    ]);
  });

  it("takes the user's own coercions, validations and formats", () => {
    const extensions = {
      coercions: { cents: (value) => (typeof value === "number" ? Math.round(value * 100) : NOT_COERCIBLE) },
      validations: {
        ends_in: ({ digit }) => ({ expected: `ending in ${digit}`, test: (value) => value % 10 === digit }),
      },
      formats: { sku: { type: "string", test: (text) => /^SKU-\d+$/.test(text) } },
    };
    const price = { $schema: { coercion: "cents", validations: { ends_in: { digit: 9 } } } };
    const contract = defineContract({ fields: { sku: "sku", price } }, { extensions });
    expect(contract.assert({ sku: "SKU-1", price: 19.99 })).toEqual({ sku: "SKU-1", price: 1999 });
    expect(codes(enforce(contract, { sku: "1", price: 20 }))).toEqual(["sku format", "price ends_in"]);
  });

  it("is not affected by later changes to the object", () => {
    const definition = { schema: { properties: { a: { enum: ["x"], minLength: undefined } } } };
    const contract = defineContract(definition);
    definition.schema.properties.a.enum.push("y");
    expect(codes(enforce(contract, { a: "y" }, { strict: true }))).toEqual(["a enum"]);
  });

  it("names the place of a problem by its path, and reads no file", async () => {
    expect(await refusalOf(() => defineContract({ schema: "./package.json" }))).toEqual([
      "contract:schema.$ref  package.json is not in options.schemas. Only loadContract reads files.",
    ]);
    const loop = { type: "object" };
    loop.properties = { loop };
    expect(await refusalOf(() => defineContract(loop))).toEqual([
      expect.stringContaining("Use $ref to recurse."),
    ]);
  });

  it.each([
    [
      () => defineContract("orders.yaml"),
      "defineContract takes an object. Use parseContract for text, and loadContract for a file.",
    ],
    [() => defineContract({ fields: {} }, { stirct: true }), 'unknown key "stirct". Did you mean "strict"?'],
    [
      () => defineContract({ fields: {} }, { limits: { maxErrors: 0 } }),
      "options.limits.maxErrors must be at least 1.",
    ],
    [() => defineContract({ fields: {} }, { extensions: { coercion: {} } }), 'Did you mean "coercions"?'],
    [() => defineContract({ fields: {} }, { schemas: { "http://": {} } }), "must be a URI"],
    [() => defineContract({ type: "objcet" }), 'Did you mean "object"?'],
    [() => enforce(Promise.resolve(counts), {}), "Await loadContract first."],
    [() => counts.checkJson({}), "For a parsed value, use check."],
    [() => counts.checkBatch({}), "checkBatch takes an array"],
    [
      () => guard(() => 1, { input: counts, ouput: counts }),
      "guard takes a function, then { input }, { output } or both.",
    ],
  ])("says how a call is wrong (%#)", (call, message) => {
    expect(call).toThrow(message);
  });
});

describe("loading", () => {
  const FILES = {
    "a/1.0.0.yaml": "status: deprecated\nfields: {}",
    "a/1.1.0.yaml": "status: deprecated\nsunset: 2020-01-01\nfields: {}",
    "a/2.0.0.yaml": "fields: {}",
    "a/2.1.0.yaml": "status: deprecated\nfields: {}",
    "a/3.0.0.yaml": "status: draft\nfields: {}",
    "bees.yaml": "fields: {}",
  };

  it("picks the highest version in use, unless one is named in full", async () => {
    const { get } = await loadContracts(folderWith(FILES));
    expect(["a", "a@^1", "a@3.0.0"].map((reference) => get(reference).version)).toEqual([
      "2.0.0",
      "1.0.0",
      "3.0.0",
    ]);
    expect(() => get("a@^3")).toThrow(
      "no version in use matches a@^3. The versions are 3.0.0 (draft), 2.1.0",
    );
    expect(() => get("bee")).toThrow('there is no contract named "bee". Did you mean "bees"?');
  });

  it("gives one contract from a file, its URL or the folder of its versions", async () => {
    const folder = folderWith(FILES);
    const locations = [
      join(folder, "a/3.0.0.yaml"),
      pathToFileURL(join(folder, "a/1.0.0.yaml")),
      join(folder, "a"),
    ];
    const contracts = await Promise.all(locations.map((location) => loadContract(location)));
    expect(contracts.map(({ version }) => version)).toEqual(["3.0.0", "1.0.0", "2.0.0"]);
    await expect(loadContract(folder)).rejects.toThrow("there are 2 contracts here (a, bees).");
  });
});

describe("a guard", () => {
  it("passes the coerced input, the other arguments and `this`", () => {
    const calculator = {
      base: 100,
      add: guard(
        function add({ n }, more) {
          return this.base + n + more;
        },
        { input: counts },
      ),
    };
    expect([calculator.add({ n: "1" }, 2), calculator.add.name, calculator.add.length]).toEqual([
      103,
      "add",
      2,
    ]);
    expect(() => calculator.add({})).toThrow("the input of add breaks counts 1.0.0: n is required");
  });

  it("checks what a function, or its promise, gives", async () => {
    expect(guard((n) => ({ n }), { output: counts })("3")).toEqual({ n: 3 });
    await expect(guard(() => Promise.resolve({}), { output: counts })()).rejects.toThrow(
      "the output of the function breaks",
    );
  });

  it("rejects, and does not run, an async function with bad input", async () => {
    const calls = [];
    await expect(guard(async (value) => calls.push(value), { input: counts })({})).rejects.toThrow(
      ContractViolationError,
    );
    expect(calls).toEqual([]);
  });
});

describe("Standard Schema", () => {
  it("gives the value, or issues with paths as keys", () => {
    expect(counts["~standard"]).toMatchObject({ version: 1, vendor: "weir" });
    expect(counts["~standard"].validate({ n: "20" })).toStrictEqual({ value: { n: 20 } });
    const { validate } = defineContract({ fields: { "a.b": [{ 0: "string" }] } })["~standard"];
    expect(validate({ "a.b": [{}] })).toStrictEqual({
      issues: [{ message: '["a.b"][0].0 is required', path: ["a.b", 0, "0"] }],
    });
  });

  it("gets any path's keys back", () => {
    const paths = fc.array(
      fc.oneof(
        fc.nat(),
        fc.string({ unit: "binary" }),
        fc.string({ unit: fc.constantFrom(...'$*.[]"\\ 1') }),
      ),
    );
    fc.assert(
      fc.property(paths, (path) => void expect(segmentsOf(formatPath(path))).toEqual(path)),
      { seed: 1, numRuns: 500 },
    );
  });
});
