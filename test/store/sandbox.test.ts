import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { bundleOf, loadBundle } from "../../src/catalog/sandbox.ts";
import { refusalOf } from "../contracts/folder.js";
import { folderWith } from "../weir.js";

const FILES = {
  "a.json": '{ "type": "object", "properties": { "id": { "type": "string" } } }',
  "a.avsc": '{ "type": "record", "name": "A", "fields": [{ "name": "id", "type": "string" }] }',
  "a.proto": 'syntax = "proto3"; message A { string id = 1; }',
  "a.odcs.yaml":
    "apiVersion: v3.0.2\nkind: DataContract\nid: a\nversion: 1.0.0\nstatus: active\nschema: [{ name: a, properties: [{ name: id, logicalType: string }] }]",
};

/** A web server of the test's own, which has the same files. */
async function serveFiles() {
  const asked = [];
  const server = createServer(({ url }, response) =>
    response.end(FILES[asked[asked.push(url) - 1].slice(1)]),
  );
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, asked };
}

const NOT_THERE = /is not among the files that came with the contract|is not fetched/;

test.each(Object.keys(FILES))(
  "a contract cannot reach %s on a disk or a server, as it can from a folder",
  async (file) => {
    const folder = folderWith(FILES);
    const { url, asked } = await serveFiles();
    const climbing = `${"../".repeat(12)}${folder.path.slice(1)}`;
    for (const base of [folder.path, pathToFileURL(folder.path).href, climbing, url]) {
      const text = `name: a\nschema: ${base}/${file}\n`;
      expect(await refusalOf(() => loadBundle(bundleOf(text)))).toEqual([expect.stringMatching(NOT_THERE)]);
      expect(asked).toEqual([]);
      folder.write("contract.yaml", text);
      expect((await loadCatalog(join(folder.path, "contract.yaml"))).contracts[0].shape.fieldNames).toEqual([
        "id",
      ]);
    }
  },
);

test("nor by $ref, $id, $schema, an import, a neighbour, or an entry that is an address", async () => {
  const { path } = folderWith(FILES);
  const { url, asked } = await serveFiles();
  const bundles = [
    bundleOf(`{ "type": "object", "$ref": "${pathToFileURL(path)}/a.json" }`, "b.json"),
    bundleOf(`{ "type": "object", "$id": "${pathToFileURL(path)}/b.json", "$ref": "a.json" }`, "b.json"),
    bundleOf(`{ "type": "object", "$id": "${url}/b.json", "$ref": "a.json" }`, "b.json"),
    bundleOf(`{ "type": "object", "$schema": "${url}/a.json" }`, "b.json"),
    bundleOf('{ "type": "object", "$ref": "a.json" }', `${url}/b.json`),
    bundleOf('{ "type": "object", "$ref": "a.json" }', `${path.slice(1)}/b.json`),
    bundleOf('syntax = "proto3"; import "a.proto"; message B { A a = 1; }', `${path.slice(1)}/b.proto`),
    bundleOf(
      '{ "type": "record", "name": "B", "fields": [{ "name": "a", "type": "A" }] }',
      `${path.slice(1)}/b.avsc`,
    ),
  ];
  for (const bundle of bundles)
    await expect(loadBundle(bundle), bundle.files[0].text).rejects.toMatchObject({
      code: "invalid_contract",
    });
  expect(asked).toEqual([]);
});

test("a contract cannot name a module", async () => {
  const text = "name: a\nextensions: ./code.js\nfields: { id: string }";
  const bundle = {
    entry: "a.yaml",
    files: [
      { path: "a.yaml", text },
      { path: "code.js", text: "process.exit(1)" },
    ],
  };
  expect(await refusalOf(() => loadBundle(bundle))).toEqual([
    expect.stringMatching(/^a\.yaml:2:1 {2}unknown key "extensions"/),
  ]);
});

const file = (path, text = "") => ({ path, text });

test.each([
  [[file("a", "[".repeat(2 * 1024 * 1024 + 1))], "a  a contract and its files may take at most 2 MiB."],
  [Array.from({ length: 501 }, (_, n) => file(`${n}`)), "a  a contract may have at most 500 files."],
  [[file("a"), file("a")], "a  this file is given twice."],
  [[file("b")], "a  this is not among the contract's files."],
  ...[
    "../b",
    "/b",
    "b/../../c",
    "b\\..\\c",
    "C:/b",
    "b//c",
    "b/.. /c",
    "file:///b",
    "http://ada:s3cret@b/c",
    "b\0",
  ].map((path) => [[file("a"), file(path)], expect.stringContaining("a file's path must be relative")]),
])("a bundle past the limits is refused before any of it is parsed (%#)", async (files, problem) => {
  expect(await refusalOf(() => loadBundle({ entry: "a", files }))).toEqual([problem]);
});
