import { mkdirSync, readFileSync, symlinkSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { folderWith, linesOf, refusalOf } from "../../test/contracts/folder.js";
import { checkExamples } from "../contract/examples.js";
import { loadCatalog } from "./load-catalog.js";
import { loadExtensions } from "./load-extensions.js";

const idsOf = ({ contracts }) => contracts.map(({ name, version }) => `${name} ${version}`);
const faults = (contract, value) => contract.judge(value).findings.map(({ path, code }) => `${path} ${code}`);
const contract = (name, version, rest = "fields: { id: integer }") =>
  `name: ${name}\nversion: ${version}\n${rest}\n`;
const refused = (files, path = "") => {
  const folder = folderWith(files);
  return refusalOf(() => loadCatalog(join(folder, path)), folder);
};

it("loads the example contracts, whose own examples hold", async () => {
  const catalog = await loadCatalog("contracts");
  expect(idsOf(catalog)).toEqual(["orders 1.2.0", "orders 1.1.0", "page-views 1.0.0", "shipments 1.0.0"]);
  expect([...catalog.warnings, ...catalog.contracts.flatMap(checkExamples)]).toEqual([]);
  expect(catalog.contracts[0].file).toBe(join("contracts", "orders", "1.2.0.yaml"));
});

describe("a folder", () => {
  it("may have any layout, and gives versions from the highest", async () => {
    const folder = folderWith({
      "a/1.9.0.yaml": contract("a", "1.9.0"),
      "deep/er/x.yml": contract("a", "1.10.0"),
      "b/2.0.0.json": { type: "object" },
      "C# and 100%/order events.schema.json": { type: "object", version: "1.0" },
      "README.md": "# Contracts",
      "weir.yaml": "routes: []",
      ".drafts/broken.yaml": "{",
    });
    const catalog = await loadCatalog(folder);
    expect(idsOf(catalog)).toEqual(["a 1.10.0", "a 1.9.0", "b 2.0.0", "order-events 1.0.0"]);
    expect([catalog.versionsOf("a").length, catalog.versionsOf("z"), catalog.warnings]).toEqual([2, [], []]);
  });

  it("is not tripped by the schemas that contracts share", async () => {
    const folder = folderWith({
      "a/1.0.0.yaml": contract("a", "1.0.0", "schema: ./1.0.0.json"),
      "a/1.0.0.json": { properties: { to: { $ref: "../shared/types.yaml#/Address" } } },
      "shared/types.yaml": "Address: { type: [string, null] }",
      "x/one.json": { $ref: "common.json" },
      "x/common.json": { type: "string" },
      "y/two.json": { $ref: "common.json" },
      "y/common.json": { type: "integer" },
      "sample.json": { type: "OrderPlaced", items: [] },
    });
    const catalog = await loadCatalog(folder);
    expect(idsOf(catalog)).toEqual(["a 1.0.0", "one 0.0.0", "two 0.0.0"]);
    expect([{ to: null }, { to: 1 }].map((value) => faults(catalog.contracts[0], value))).toEqual([
      [],
      ["to type"],
    ]);
    expect(linesOf(catalog.warnings, folder)).toEqual([
      expect.stringMatching(/^sample\.json:1:1 {2}skipped: this is not a contract/),
    ]);
  });

  it("keeps plain schemas that refer to each other as contracts", async () => {
    const catalog = await loadCatalog(
      folderWith({
        "team.json": { type: "object", properties: { lead: { $ref: "person.json" } } },
        "person.json": { required: ["name"], properties: { team: { $ref: "team.json" } } },
      }),
    );
    expect(idsOf(catalog)).toEqual(["person 0.0.0", "team 0.0.0"]);
    expect(faults(catalog.contracts[1], { lead: { name: "a", team: { lead: {} } } })).toEqual([
      "lead.team.lead.name required",
    ]);
  });

  it("that is a Kubernetes ConfigMap has each contract once", async () => {
    const folder = folderWith({
      "..2026_01_05/a.yaml": contract("a", "1.0.0", "schema: ./s.json"),
      "..2026_01_05/s.json": {},
      "..2026_01_05/b/1.0.0.yaml": "fields: {}",
    });
    symlinkSync("..2026_01_05", join(folder, "..data"));
    for (const name of ["a.yaml", "s.json", "b"]) symlinkSync(join("..data", name), join(folder, name));
    const catalog = await loadCatalog(folder);
    expect(idsOf(catalog)).toEqual(["a 1.0.0", "b 1.0.0"]);
    expect(catalog.files.map((file) => relative(folder, file)).sort()).toEqual([
      "a.yaml",
      join("b", "1.0.0.yaml"),
      "s.json",
    ]);
  });

  it("reads a file under its own name, however links lead to it", async () => {
    const folder = folderWith({ "a/2.0.0.yaml": "fields: {}" });
    symlinkSync("2.0.0.yaml", join(folder, "a", "0-latest.yaml"));
    symlinkSync("..", join(folder, "a", "loop"));
    expect(idsOf(await loadCatalog(folder))).toEqual(["a 2.0.0"]);
  });

  it("is refused with the problems of all its files at once", async () => {
    expect(
      await refused({
        "a.yaml": contract("a", "1.0"),
        "b.yaml": contract("a", "1.0.0"),
        "c.yaml": "name: c\n\tversion: 1",
        "d.yaml": contract("d", "1", "schema: ./shared.json"),
        "e.yaml": contract("e", "1", "schema: ./shared.json"),
        "f.proto": 'syntax = "proto3";\nmessage A { Money total = 1; }',
        "shared.json": { type: "strng" },
      }),
    ).toEqual([
      expect.stringMatching(/^c\.yaml:\d:\d {2}/),
      expect.stringMatching(/^shared\.json:2:11 {2}.*Did you mean "string"\?$/),
      'f.proto:2:13  there is no message or enum "Money".',
      "b.yaml:2:10  a 1.0.0 is also in a.yaml. Change one version.",
    ]);
  });

  it("is refused when it holds nothing, or is not there", async () => {
    const folder = folderWith({ "orders.yaml": "fields: {}" });
    mkdirSync(join(folder, "empty"));
    const problems = (path) => refusalOf(() => loadCatalog(join(folder, path)), folder);
    expect(await problems("empty")).toEqual([
      "empty  this folder holds no contract (a .yaml, .yml, .json, .avsc or .proto file).",
    ]);
    expect(await problems("orders.yml")).toEqual([
      'orders.yml  cannot be read: there is no such file or folder. Did you mean "orders.yaml"?',
    ]);
  });

  it("parses a large shared schema once, for all the contracts that point into it", async () => {
    const shared = readFileSync("node_modules/@octokit/webhooks-schemas/schema.json");
    const files = ["push$event", "fork$event", "ping$event"].map((name) => [
      `${name}.yaml`,
      `schema: ./all.json#/definitions/${name}`,
    ]);
    const { contracts } = await loadCatalog(folderWith({ "all.json": shared, ...Object.fromEntries(files) }));
    const documents = contracts.flatMap(({ definition }) => Object.values(definition.schemas));
    expect([documents.length, new Set(documents).size]).toEqual([3, 1]);
    expect(faults(contracts[0], {})).toContain("forkee required");
  });
});

describe("a plain JSON Schema", () => {
  it("may have unknown keywords, and is warned of near misses", async () => {
    const folder = folderWith({
      "a.yaml": "version: last\nowner: me\ndeprecated: true\ntype: string\nminLenght: 1\nstrict: true",
    });
    const catalog = await loadCatalog(join(folder, "a.yaml"));
    expect(catalog.contracts[0]).toMatchObject({ name: "a", version: "0.0.0", status: "deprecated" });
    expect(linesOf(catalog.warnings, folder)).toEqual([
      'a.yaml:1:10  "last" is not a version such as 1.2.0, and is ignored.',
      'a.yaml:5:1  unknown keyword "minLenght". Did you mean "minLength"?',
      'a.yaml:6:1  "strict" does nothing in a plain JSON Schema. Write a contract, with this under "schema".',
    ]);
  });

  it("is read in its own draft behind a pointer", async () => {
    const all = {
      $schema: "http://json-schema.org/draft-04/schema#",
      definitions: { "a/b c": { minimum: 0, exclusiveMinimum: true } },
    };
    const [found] = (await loadCatalog(join(folderWith({ "all.json": all }), "all.json#/definitions/a~1b c")))
      .contracts;
    expect([found.name, faults(found, 0)]).toEqual(["a/b-c", ["$ exclusiveMinimum"]]);
  });

  it("finds a neighbour by its place beside the $id, or by its own $id", async () => {
    const folder = folderWith({
      "order.json": { $id: "https://example.com/s/order.json", properties: { a: { $ref: "parts/a.json" } } },
      "parts/a.json": { $ref: "../b.json" },
      "b.json": { type: "integer" },
      "c.yaml": "schema: urn:example:money",
      "money.json": { $id: "urn:example:money", type: "number" },
    });
    expect(faults((await loadCatalog(join(folder, "order.json"))).contracts[0], { a: "x" })).toEqual([
      "a type",
    ]);
    expect(faults((await loadCatalog(folder)).versionsOf("c")[0], "x")).toEqual(["$ type"]);
  });
});

it("takes each version's own neighbour when versions share their ids", async () => {
  const version = (number, type) => ({
    [`orders/${number}/contract.yaml`]: "schema: ./order.json",
    [`orders/${number}/order.json`]: { $id: "https://example.com/order.json", $ref: "id.json" },
    [`orders/${number}/id.json`]: { $id: "https://example.com/id.json", type },
  });
  const { contracts } = await loadCatalog(folderWith({ ...version(1, "integer"), ...version(2, "string") }));
  expect(contracts.map((found) => [found.version, faults(found, 7)])).toEqual([
    ["2.0.0", ["$ type"]],
    ["1.0.0", []],
  ]);
});

describe("OpenAPI", () => {
  const api = (version, note) => `openapi: ${version}
info: { title: Shop, version: 2.1 }
components:
  schemas:
    Order:
      type: object
      properties:
        note: ${note}
        total: { $ref: "./money.yaml" }
        payment:
          oneOf: [{ $ref: "#/components/schemas/Card" }, { $ref: "#/components/schemas/Bank" }]
          discriminator: { propertyName: kind }
    Card: { type: object, required: [kind, number] }
    Bank: { type: object, required: [kind, iban, bic] }
`;
  const FILES = {
    "api.yaml": api("3.0.3", "{ type: string, nullable: true, example: a }"),
    "money.yaml": "type: number",
  };

  it.each([
    ["3.0", FILES["api.yaml"]],
    ["3.1", api("3.1.0", "{ type: [string, null] }")],
  ])("%s gives a component as a contract, or as a contract's schema", async (_, text) => {
    const folder = folderWith({
      ...FILES,
      "api.yaml": text,
      "a.yaml": contract("a", "1", "schema: ./api.yaml#/components/schemas/Order"),
    });
    const [direct, wrapped] = [
      await loadCatalog(join(folder, "api.yaml#/components/schemas/Order")),
      await loadCatalog(folder),
    ];
    expect([idsOf(direct), idsOf(wrapped), wrapped.warnings]).toEqual([["Order 2.1.0"], ["a 1.0.0"], []]);
    for (const { contracts } of [direct, wrapped]) {
      const order = { note: null, total: "x", payment: { kind: "Bank" } };
      expect(faults(contracts[0], order)).toEqual([
        "total type",
        "payment.iban required",
        "payment.bic required",
      ]);
    }
  });

  it("gives every component when none is named", async () => {
    expect(idsOf(await loadCatalog(join(folderWith(FILES), "api.yaml")))).toEqual([
      "Bank 2.1.0",
      "Card 2.1.0",
      "Order 2.1.0",
    ]);
  });

  it("refuses a pointer that leads nowhere, or to something that would accept every message", async () => {
    expect(await refused(FILES, "api.yaml#/components/schemas/Ordr")).toEqual([
      'api.yaml:4:3  #/components/schemas has no "Ordr". Did you mean "Order"?',
    ]);
    for (const address of ["./api.yaml", "./api.yaml#/components/schemas"]) {
      expect(await refused({ ...FILES, "a.yaml": `schema: ${address}` }, "a.yaml")).toEqual([
        "a.yaml:1:9  this holds other things, and is not a schema itself. Name one in it, as FILE#/$defs/Order.",
      ]);
    }
  });
});

describe("a reference", () => {
  it.each([
    ["schema: ./gone.json", "a.yaml:1:9  cannot read gone.json: there is no such file or folder."],
    ["schema: ./b.json", "b.json:2:11  cannot read gone.json: there is no such file or folder."],
    ["schema: ./c.json#/$defs/Ordr", expect.stringMatching(/^a\.yaml:1:9 {2}.*Did you mean "Order"\?$/)],
    ["schema: ./broken.json", expect.stringMatching(/^broken\.json:1:\d+ {2}this is not valid JSON/)],
  ])("that fails is blamed where it was written: %s", async (text, problem) => {
    const files = {
      "a.yaml": text,
      "b.json": { $ref: "gone.json" },
      "c.json": { $defs: { Order: {} } },
      "broken.json": '{"a": 1',
    };
    expect(await refused(files, "a.yaml")).toEqual([problem]);
  });

  it("may be written with Windows' slashes and with spaces", async () => {
    const folder = folderWith({
      "a.yaml": "schema: .\\my schemas\\b.json",
      "my schemas/b.json": { type: "string" },
    });
    expect(idsOf(await loadCatalog(folder))).toEqual(["a 0.0.0"]);
  });
});

describe("extensions", () => {
  const FORMATS = '{ sku: { type: "string", test: (text) => text.startsWith("SKU") } }';

  it.each([
    ["e.mjs", `export const formats = ${FORMATS};`],
    ["e.mjs", `export default { formats: ${FORMATS} };`],
    ["e.cjs", `module.exports = { formats: ${FORMATS} };`],
  ])("come from %s with %s", async (name, code) => {
    const folder = folderWith({ [name]: code, "a.yaml": "fields: { id: sku }" });
    const { contracts } = await loadCatalog(folder, {
      extensions: await loadExtensions(join(folder, name)),
      strict: true,
    });
    expect([{ id: "SKU1" }, { id: "1", b: 1 }].map((value) => faults(contracts[0], value))).toEqual([
      [],
      ["id format", "b unexpected_key"],
    ]);
  });

  it.each([
    ['throw new Error("no licence key");', "this module does not load: no licence key"],
    ["export const format = {};", 'this module must export "coercions", "validations" or "formats".'],
    [
      "export const formats = { sku: () => true };",
      'formats.sku must be { type: "string" or "number", test(value) }.',
    ],
    [undefined, "cannot be read: there is no such file or folder."],
  ])("are refused for %s", async (code, message) => {
    const folder = folderWith(code ? { "e.mjs": code } : {});
    expect(await refusalOf(() => loadExtensions(join(folder, "e.mjs")), folder)).toEqual([
      `e.mjs  ${message}`,
    ]);
  });
});
