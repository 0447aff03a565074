import { once } from "node:events";
import { existsSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, test } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { differingKeys } from "../../src/evolution/diff/content.ts";
import { packContracts } from "../../src/publishing/pack.ts";
import { pullInto } from "../../src/publishing/pull.ts";
import { readSeed } from "../../src/publishing/seed.ts";
import { refusalOf } from "../contracts/folder.js";
import { CONTRACTS, folderWith } from "../weir.js";
import { ADA, publisherOn, storeAt } from "./stage.js";

const object = (properties, more = {}) => ({ ...more, type: "object", properties });
const record = (name, fields) => ({ type: "record", name, fields });
const odcsObject = (name) => `  - { name: ${name}, properties: [{ name: id, logicalType: string }] }\n`;

const EVERY_DIALECT = {
  "plain/1.0.0.yaml":
    "\uFEFF# Ours.\r\nversion: 1.0.0\r\nstatus: active # for now\r\nfields: { id: string }\r\n",
  "wide/v2.yaml": Buffer.from("\uFEFFname: wide\nfields: { größe: number }\n", "utf16le"),
  "refs/1.0.0.yaml": "schema: { type: object, properties: { to: { $ref: '../common/a%20b.json' } } }\n",
  "common/a b.json": object({ zip: { $ref: "urn:zip" } }),
  "common/deep/zip.json": { $id: "urn:zip", type: "string", minLength: 5 },
  "schema-only.json": object({ id: { type: "integer" } }, { title: "counter" }),
  "avro/order.yaml": "name: avro-order\nschema: ./order.avsc\n",
  "avro/order.avsc": record("Order", [{ name: "to", type: "Address" }]),
  "avro/address.avsc": record("Address", [{ name: "zip", type: "string" }]),
  "proto/shop/two.proto":
    'syntax = "proto3"; import "shop/money.proto"; message Paid { Money m = 1; } message Sent { string id = 1; }',
  "proto/shop/money.proto": 'syntax = "proto3"; message Money { int64 cents = 1; }',
  "shop.odcs.yaml": `apiVersion: v3.0.2\nkind: DataContract\nid: s\nversion: 1.0.0\nstatus: active\nschema:\n${odcsObject("carts")}${odcsObject("lines")}`,
  "api.yaml": {
    openapi: "3.1.0",
    info: { version: "3.0.0" },
    components: { schemas: { Pet: object({ id: { type: "string" } }) } },
  },
  "users/1.0.0/schema.yaml": object({ age: { type: "integer" } }),
  "users/1.0.0/coercion_rules.yaml": { rules: { age: "coerce_to_integer" } },
  "dots.yaml": "name: ../../up\nfields: { id: string }\n",
};

async function pushed(location, store = storeAt()) {
  const outcomes = [];
  for (const { name, status, sunset, bundle } of (await packContracts(location)).packed) {
    const verdict = await publisherOn(store).publish({ name, bundle, standing: { status, sunset } }, ADA);
    outcomes.push(verdict.problems ?? verdict.outcome);
  }
  return { store, outcomes: [...new Set(outcomes)] };
}

const pull = async (store, folder, force = false) =>
  pullInto(folder.path, (await store.contracts.snapshot()).versions, {}, force);
const standings = ({ contracts }) =>
  contracts.map(({ name, version, status, sunset }) => [name, version, status, sunset]);

function expectSame(original, copy) {
  expect(standings(copy)).toEqual(standings(original));
  for (const [at, contract] of original.contracts.entries())
    expect(differingKeys({ contract }, { contract: copy.contracts[at] }), contract.name).toEqual([]);
}

test("every dialect loads the same from the store, without its files, and from a pulled folder", async () => {
  const source = folderWith(EVERY_DIALECT);
  const original = await loadCatalog(source.path);
  expect(original.contracts.map(({ name }) => name)).toEqual(
    expect.arrayContaining([
      "../../up",
      "Paid",
      "Pet",
      "Sent",
      "avro-order",
      "carts",
      "lines",
      "plain",
      "refs",
      "users",
      "wide",
    ]),
  );
  const { store, outcomes } = await pushed(source.path, storeAt("memory:dialects"));
  expect(outcomes).toEqual(["published"]);
  rmSync(source.path, { recursive: true });
  const followed = await loadCatalog("memory:dialects");
  expectSame(original, followed);
  expect(followed.versionsOf("refs")[0].judge({ to: { zip: "1" } }).findings).toMatchObject([
    { path: "to.zip", code: "minLength" },
  ]);

  const target = folderWith();
  await pull(store, target);
  const copy = await loadCatalog(target.path);
  expectSame(original, copy);
  expect(copy.warnings).toEqual([]);
  expect(target.read("plain/1.0.0.yaml")).toBe(EVERY_DIALECT["plain/1.0.0.yaml"]);
  expect(readdirSync(target.path)).toContain("%2e.%2f..%2fup");
  expect((await pushed(target.path, store)).outcomes).toEqual(["unchanged"]);

  for (const { name, version } of original.contracts)
    await publisherOn(store).setStatus(name, version, { status: "deprecated", sunset: "2099-01-01" }, ADA);
  await pull(store, target);
  expectSame(await loadCatalog("memory:dialects"), await loadCatalog(target.path));
  expect(target.read("plain/1.0.0.yaml")).toBe(
    '\uFEFF# Ours.\r\nversion: 1.0.0\r\nsunset: "2099-01-01"\r\nstatus: deprecated # for now\r\nfields: { id: string }\r\n',
  );
});

test("the example contracts can be published", async () => {
  expect((await pushed(CONTRACTS)).outcomes).toEqual(["published"]);
});

test("each version keeps its own copy of a shared file, and an edit of that file is an edit of the version", async () => {
  const source = folderWith({
    "a/1.0.0.yaml": "schema: ../id.json",
    "id.json": object({ id: { type: "string" } }),
  });
  const { store } = await pushed(source.path);
  source.write("id.json", object({ id: { type: "integer" } }));
  source.write("a/2.0.0.yaml", "schema: ../id.json");
  expect((await pushed(source.path, store)).outcomes).toMatchObject([
    [{ message: expect.stringContaining("differs in schema") }],
    "published",
  ]);
  const target = folderWith();
  await pull(store, target);
  const { contracts } = await loadCatalog(target.path);
  expect(contracts.map(({ shape }) => shape.field("id").types)).toEqual([["integer"], ["string"]]);
});

test("a schema from a web server is bundled without the address's secrets, and never fetched again", async () => {
  const server = createServer((_, response) =>
    response.end(JSON.stringify(object({ id: { type: "string" } }))),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  const address = `127.0.0.1:${server.address().port}/order.json`;
  const { store, outcomes } = await pushed(`http://ada:s3cret@${address}?key=s3cret`);
  await pushed(folderWith({ "named.yaml": `schema: http://${address}` }).path, store);
  server.close().closeAllConnections();
  expect(outcomes).toEqual(["published"]);
  expect(JSON.stringify(await store.contracts.snapshot())).not.toContain("s3cret");
  const target = folderWith();
  await pull(store, target);
  expect(
    (await loadCatalog(target.path)).contracts.map(({ name, shape }) => [name, ...shape.fieldNames]),
  ).toEqual([
    ["named", "id"],
    ["order", "id"],
  ]);
});

test("a contract that names a file by its absolute path cannot be bundled", async () => {
  const source = folderWith({ "in/here/id.json": object({}) });
  source.write("in/here/a.yaml", `schema: ${join(source.path, "in/here/id.json")}`);
  expect((await refusalOf(() => packContracts(join(source.path, "in/here/a.yaml")), source.path))[0]).toBe(
    "in/here/a.yaml  this cannot be bundled. A stored contract must name its files by relative paths.",
  );
});

test("a pull writes nothing over an edit, unless forced", async () => {
  const text = "fields: { id: string }\n";
  const { store } = await pushed(folderWith({ "a/1.0.0.yaml": text, "b/1.0.0.yaml": text }).path);
  const target = folderWith({ "b/1.0.0.yaml": `${text}# Mine.` });
  await expect(pull(store, target)).rejects.toThrow("1.0.0.yaml differs from what is published");
  expect(existsSync(join(target.path, "a"))).toBe(false);
  await pull(store, target, true);
  expect(target.read("b/1.0.0.yaml")).toBe(text);
});

test.each(["a", "a/1.0.0.yaml"])(
  "a pull writes nothing through a link at %s, even if forced",
  async (link) => {
    const { store } = await pushed(folderWith({ "a/1.0.0.yaml": "fields: { id: string }" }).path);
    const [target, outside] = [folderWith({ "a/other.txt": "" }), folderWith()];
    rmSync(join(target.path, link), { recursive: true, force: true });
    symlinkSync(join(outside.path, link.slice(1)), join(target.path, link));
    await expect(pull(store, target, true)).rejects.toThrow(`${link} is a link`);
    expect(readdirSync(outside.path)).toEqual([]);
  },
);

test("a contract with a name that a listing treats specially is still in a pulled folder", async () => {
  const names = ["__MACOSX", "node_modules", "package.json", "weir-version.json", "weir.yaml"];
  const files = names.map((name, n) => [`${n}.yaml`, `name: ${name}\nfields: { id: string }`]);
  const { store } = await pushed(folderWith(Object.fromEntries(files)).path);
  const target = folderWith();
  await pull(store, target);
  expect((await loadCatalog(target.path)).contracts.map(({ name }) => name)).toEqual(names);
});

// Users have folders like this one. Never edit it.
test("a pulled folder of format 1 is read", async () => {
  const { path } = folderWith({
    "a/1.0.0/weir-version.json": {
      ...{ weir: 1, name: "a", version: "1.0.0", status: "deprecated", sunset: "2099-01-01" },
      ...{ entry: "a/1.0.0.yaml", files: ["a/1.0.0.yaml", "https://example.com:8443/id.json"] },
    },
    "a/1.0.0/files/a/1.0.0.yaml": "schema: https://example.com:8443/id.json",
    "a/1.0.0/web/https%3a/example.com%3a8443/id.json": object({ id: { type: "string" } }),
  });
  const catalog = await loadCatalog(path);
  expect(standings(catalog)).toEqual([["a", "1.0.0", "deprecated", Date.parse("2099-01-01")]]);
  expect(catalog.contracts[0].shape.fieldNames).toEqual(["id"]);
});

test("a seed's lists are read as people write them, and a mistake is shown at its place", async () => {
  const source = folderWith({
    "owners.yml": "- checkout\n- { name: billing, contact: '#b' }",
    "domains.JSON": "[]",
  });
  expect(await readSeed(source.path, {})).toEqual({
    lists: [
      ["owners", [{ name: "checkout" }, { name: "billing", contact: "#b" }]],
      ["domains", []],
    ],
    packed: [],
    schemes: [],
    warnings: [],
  });
  source.write("a.yaml", "fields: { id: string }");
  expect(await readSeed(source.path, {})).toMatchObject({ packed: [{ name: "a" }], warnings: [] });
  for (const [text, problem] of [
    ["- a\n- a", 'owners.yml:2:3  "a" is listed twice.'],
    ["- { name: a, contcat: b }", expect.stringMatching(/^owners\.yml:1:14 .*Did you mean "contact"/)],
    ["checkout: x", expect.stringContaining("must be a list")],
  ]) {
    source.write("owners.yml", text);
    expect(await refusalOf(() => readSeed(source.path, {}), source.path)).toEqual([problem]);
  }
});
