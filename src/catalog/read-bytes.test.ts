import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, it, onTestFinished } from "vitest";
import { folderWith, refusalOf } from "../../test/contracts/folder.js";
import { loadCatalog } from "./load-catalog.js";

/** A page is its text, or a function that answers. */
async function serve(pages) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push([request.url, request.headers.authorization].filter(Boolean).join(" "));
    const page = pages[request.url.split("?")[0]];
    if (typeof page === "function") page(response);
    else response.writeHead(page ? 200 : 404).end(page);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => void server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, requests };
}
const redirect = (location) => (response) => response.writeHead(302, { location }).end();

it("loads a contract from a URL, with the files beside it and the address's credentials", async () => {
  const { url, requests } = await serve({
    "/orders/1.2.0.yaml": "schema: ../s.json",
    "/s.json": redirect("/t.json"),
    "/t.json": '{"type":"string"}',
  });
  const { contracts, files } = await loadCatalog(
    `${url.replace("//", "//me:p%40ss@")}/orders/1.2.0.yaml?token=t`,
  );
  expect(contracts[0]).toMatchObject({ name: "orders", version: "1.2.0", file: `${url}/orders/1.2.0.yaml` });
  expect([contracts[0].judge(1).findings[0].code, files]).toEqual(["type", []]);
  const basic = `Basic ${btoa("me:p@ss")}`;
  expect(requests).toEqual([`/orders/1.2.0.yaml?token=t ${basic}`, `/s.json ${basic}`, `/t.json ${basic}`]);
  expect(JSON.stringify(contracts[0].definition)).not.toMatch(/p%40ss|token/);
});

it("fetches the address in a local contract's schema once, and never the one in a $ref", async () => {
  const { url, requests } = await serve({ "/s.json": '{"type":"string"}' });
  const folder = folderWith({
    "ref.yaml": `schema: { $ref: "${url}/s.json" }`,
    "named/a.yaml": `schema: ${url}/s.json`,
    "named/b.yaml": `schema: ${url}/s.json`,
  });
  expect(await refusalOf(() => loadCatalog(join(folder, "ref.yaml")), folder)).toEqual([
    `ref.yaml:1:17  ${url}/s.json is not fetched, and no single file here has it as its $id. Keep a copy beside the contract.`,
  ]);
  expect(requests).toEqual([]);
  expect((await loadCatalog(join(folder, "named"))).contracts).toHaveLength(2);
  expect(requests).toEqual(["/s.json"]);
});

it("does not let a fetched contract lead to another server, or to a local file", async () => {
  const other = await serve({ "/s.json": "{}" });
  const local = pathToFileURL(join(folderWith({ "s.json": {} }), "s.json"));
  const { url } = await serve({
    "/a": `schema: ${other.url}/s.json`,
    "/b": `schema: ${local}`,
    "/c": redirect(`${other.url}/s.json`),
  });
  expect(await refusalOf(() => loadCatalog(`${url}/a`))).toEqual([expect.stringContaining("is not fetched")]);
  expect(await refusalOf(() => loadCatalog(`${url}/b`))).toEqual([expect.stringContaining("is not fetched")]);
  expect(await refusalOf(() => loadCatalog(`${url}/c`))).toEqual([
    expect.stringContaining("it redirects to another server"),
  ]);
  expect(other.requests).toEqual([]);
});

it.each([
  ["/gone", "the server answered 404"],
  ["/loop", "it redirects more than 5 times"],
  ["/huge", "it is larger than 32 MiB"],
])("names the cause for %s, without the address's secrets", async (path, cause) => {
  const { url } = await serve({
    "/loop": redirect("/loop"),
    "/huge": (response) => response.end(Buffer.alloc(33 * 1024 * 1024)),
  });
  const location = `${url.replace("//", "//me:secret@")}${path}?token=secret`;
  expect(await refusalOf(() => loadCatalog(location))).toEqual([`${url}${path}  cannot be read: ${cause}.`]);
});

it("refuses a kind of address that it cannot read", async () => {
  expect(await refusalOf(() => loadCatalog("ftp://me:secret@db/contracts"))).toEqual([
    "ftp://…  contracts are read from a file, a folder, a store, or a valid http or https address.",
  ]);
});
