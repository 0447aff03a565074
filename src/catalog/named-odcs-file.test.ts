import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, linesOf, refusalOf } from "../../test/contracts/folder.js";
import { HEAD } from "../../test/contracts/odcs.js";
import { loadCatalog } from "./load-catalog.js";

const SHOP = `${HEAD}version: 1.2.0
team: { name: checkout }
schema:
- name: orders
  physicalName: orders_v1
  properties: [{ name: id, primaryKey: true, quality: [{ name: has_id, metric: nullValues, mustBe: 0 }] }]
- name: order lines
  properties: [{ name: sku }]
`;

function load(location, files = {}) {
  const folder = folderWith({ "shop.yaml": SHOP, ...files });
  return { folder, loading: loadCatalog(join(folder, location)) };
}

it.each([
  ["", ["order-lines", "orders"]],
  ["shop.yaml", ["order-lines", "orders"]],
  ["shop.yaml#orders", ["orders"]],
  ["shop.yaml#orders_v1", ["orders"]],
  ["shop.yaml#order lines", ["order-lines"]],
  ["shop.yaml#order-lines", ["order-lines"]],
])("%j holds %j", async (location, names) => {
  const { contracts } = await load(location).loading;
  expect(contracts.map(({ name, version }) => `${name} ${version}`)).toEqual(
    names.map((name) => `${name} 1.2.0`),
  );
});

it("gives a contract all of the object that it names, warnings too", async () => {
  const { folder, loading } = load("", {
    "mine.yaml":
      "version: 2.0.0\nschema: ./shop.yaml#orders\nrules: [{ name: own, sql: id <> 0 }]\nquality: { min_score: 9 }",
  });
  const { contracts, warnings, files } = await loading;
  expect(contracts).toMatchObject([{ name: "mine", version: "2.0.0", team: "checkout" }]);
  expect(contracts[0].definition.quality).toMatchObject({ min_score: 9, duplicates: { key: ["id"] } });
  expect([{}, { id: 0 }].map((message) => contracts[0].judge(message).findings[0].rule)).toEqual([
    "has_id",
    "own",
  ]);
  expect(linesOf(warnings, folder)).toEqual([expect.stringMatching(/^shop\.yaml:8:40 {2}the primary key/)]);
  expect(files).toContain(join(folder, "shop.yaml"));
});

it.each([
  ["shop.yaml#ordres", "", 'shop.yaml:5:1  the schema has no object "ordres". Did you mean "orders"?'],
  ["a.yaml", "schema: ./shop.yaml#x", 'no object "x". It has "orders", "order lines".'],
  ["a.yaml", "schema: ./shop.yaml", "a.yaml:1:9  shop.yaml has several objects. Name one, as FILE#NAME."],
  ["a.yaml", "schema: { $ref: ./shop.yaml }", "an ODCS contract is not a JSON Schema."],
  ["a.yaml", "schema: { apiVersion: v3.1.0, kind: DataContract }", "an ODCS contract is not a JSON Schema."],
  ["a.yaml", "schema: ./gone.yaml#orders", "cannot read gone.yaml"],
  ["a.yaml#orders", "type: object", "a.yaml  a place in this file starts with a slash"],
])("refuses %s with %j", async (location, text, problem) => {
  const { folder, loading } = load(location, { "a.yaml": text });
  expect(await refusalOf(() => loading, folder)).toEqual([expect.stringContaining(problem)]);
});
