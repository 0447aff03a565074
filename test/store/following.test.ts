import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { writeCache } from "../../src/catalog/follow-cache.ts";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { bundleOf } from "../../src/catalog/sandbox.ts";
import { WeirServer } from "../../src/catalog/weir-server.ts";
import { checkConfig } from "../../src/config/config.ts";
import { inForceAt, loadContracts } from "../../src/config/judges.ts";
import { documentOf } from "../../src/document/document.ts";
import { RemotePublisher } from "../../src/publishing/remote-publisher.ts";
import { databaseMissing, startDatabase } from "../services/databases.js";
import { describeService } from "../services/describe-service.js";
import { startProxy } from "../services/proxy.js";
import { eventually, folderWith, runWeir, spawnWeir, startWeir } from "../weir.js";
import { ADA, orders, publisherOn, storeAt, versionOf } from "./stage.js";

const ROUTE = {
  ...{ name: "in", contract: "orders@^1", from: { address: "file:in.jsonl", follow: true } },
  ...{ to: "file:valid.jsonl", dlq: "file:dead.jsonl" },
};

/** Prints, as the process ends, the database drivers that it loaded. All of them are CommonJS. */
const DRIVER_PROBE = `process.on("exit", () => {
  const names = Object.keys(require.cache).map((path) => /node_modules.(pg|mongodb|@redis|better-sqlite3)\\b/.exec(path)?.[1]);
  console.log("drivers:", [...new Set(names.filter(Boolean))].join());
});`;
const PROBED = { NODE_OPTIONS: "--require ./probe.cjs" };

const reload = (config, catalog) => loadContracts(config, inForceAt(config, catalog, Date.now()));
const failedIs = (weir, value) =>
  eventually(async () => expect(await weir.metric("weir_reload_failed")).toBe(value));
const runs = (weir, version) =>
  eventually(async () => expect(await weir.metric("weir_contract_info", { version })).toBe(1));

async function proxyTo(port) {
  const proxy = await startProxy(Number(port));
  onTestFinished(proxy.stop);
  return proxy;
}

test("a sidecar that uses no store loads no database driver", async () => {
  const cwd = folderWith({
    "weir.yaml": { routes: [{ ...ROUTE, from: "file:in.jsonl" }] },
    "contracts/orders/1.0.0.yaml": "fields: { id: string }",
    "in.jsonl": '{"id":"a"}\n',
    "probe.cjs": DRIVER_PROBE,
  });
  expect(await runWeir(["run", "--until-idle"], { cwd, env: PROBED })).toMatchObject({
    status: 0,
    stdout: "drivers: \n",
  });
  expect(cwd.lines("valid.jsonl")).toEqual(['{"id":"a"}']);
});

test("a poll reads no bundle while nothing has changed, and another contract is no change", async () => {
  const store = storeAt();
  await store.contracts.add(versionOf("orders", "1.0.0"), { actor: "ada", revision: 0 });
  const { revision } = await store.contracts.snapshot({ names: ["orders"] });
  await store.contracts.add(versionOf("other", "1.0.0"), { actor: "ada", revision: 0 });
  const reads = vi.spyOn(store.records, "getAll");
  expect(await store.contracts.snapshot({ names: ["orders"] }, revision)).toBeUndefined();
  expect(reads.mock.calls.map(([kind]) => kind.name)).toEqual(["contract"]);
  await publisherOn(store).setStatus("orders", "1.0.0", { sunset: "2099-01-01" }, ADA);
  expect((await store.contracts.snapshot({ names: ["orders"] }, revision)).versions).toMatchObject([
    { sunset: "2099-01-01" },
  ]);
});

test("a version that does not load here stops only those who need it, and only until it is retired", async () => {
  const store = storeAt("memory:unloadable");
  const bundle = bundleOf("name: odd\nversion: 1.0.0\nschema: { type: string, coercion: theirs }");
  await store.contracts.add({ ...versionOf("odd", "1.0.0"), bundle }, { actor: "ada", revision: 0 });
  await publisherOn(store).publish(orders("1.0.0"), ADA);
  await expect(loadCatalog("memory:unloadable")).rejects.toThrow(/^odd@1\.0\.0\/contract\.yaml:3:\d+ /);
  expect((await loadCatalog("memory:unloadable", {}, { names: ["orders"] })).contracts).toHaveLength(1);
  await publisherOn(store).setStatus("odd", "1.0.0", { status: "retired" }, ADA);
  expect((await loadCatalog("memory:unloadable")).contracts).toHaveLength(1);
});

/** A store with `orders` and `users`, and a route for each. */
async function twoRoutes(name) {
  const store = storeAt(`memory:${name}`);
  async function add(contract, version, more = {}) {
    const revision = (await store.contracts.get(contract))?.revision ?? 0;
    await store.contracts.add({ ...versionOf(contract, version), ...more }, { actor: "ada", revision });
  }
  const addBad = (version, status = "active") =>
    add("orders", version, {
      status,
      bundle: bundleOf(`name: orders\nversion: ${version}\nschema: { type: string, coercion: theirs }`),
    });
  await add("orders", "1.0.0");
  await add("users", "1.0.0");
  const routes = ["orders", "users"].map((each) => ({
    ...{ name: each, contract: `${each}@^1`, from: `file:${each}.jsonl` },
    ...{ to: `file:${each}-valid.jsonl`, dlq: `file:${each}-dead.jsonl` },
  }));
  const value = { contracts: store.address, follow: { cache: "cache.json" }, routes };
  const config = checkConfig(value, documentOf(value, "weir.yaml"), folderWith().path);
  const retire = (version) => publisherOn(store).setStatus("orders", version, { status: "retired" }, ADA);
  return { store, add, addBad, retire, config, first: await loadContracts(config) };
}

const idsIn = ({ contracts }) => contracts.map(({ name, version, status }) => `${name} ${version} ${status}`);

test("a bad version holds back only its own contract, at a reload and at a start from the cache", async () => {
  const { add, addBad, retire, config, first } = await twoRoutes("bad");
  await addBad("1.1.0");
  await add("users", "1.1.0");
  const held = await reload(config, first);
  expect(idsIn(held)).toEqual(["orders 1.0.0 active", "users 1.1.0 active", "users 1.0.0 active"]);
  expect(held.followed.heldBack).toMatch(
    /^memory:bad has changes to orders that cannot be used:\norders@1\.1\.0\//,
  );

  await expect(loadContracts(config)).rejects.toThrow(/^orders@1\.1\.0\//);
  await writeCache(config.follow.cache, "memory:bad", first.followed.snapshot);
  expect(idsIn(await loadContracts(config))).toEqual(idsIn(held));

  await retire("1.1.0");
  expect((await reload(config, held)).followed.heldBack).toBeUndefined();
});

test("so does retiring the last version that a route can use", async () => {
  const { add, retire, config, first } = await twoRoutes("retired");
  await retire("1.0.0");
  await add("users", "1.1.0");
  const held = await reload(config, first);
  expect(idsIn(held)).toEqual(["orders 1.0.0 active", "users 1.1.0 active", "users 1.0.0 active"]);
  expect(held.followed.heldBack).toContain("no active or deprecated version matches orders@^1");
});

test("a bad version that no route can use is left out, with a warning", async () => {
  const { addBad, config, first } = await twoRoutes("unused");
  await addBad("1.1.0", "draft");
  await addBad("2.0.0");
  const catalog = await loadContracts(config);
  expect(idsIn(catalog)).toEqual(idsIn(first));
  expect(catalog.warnings.map(({ file }) => file)).toEqual([
    "orders@2.0.0/contract.yaml",
    "orders@1.1.0/contract.yaml",
  ]);
});

test("a reload compiles no version again, not even one whose status has moved", async () => {
  const { store, config, first } = await twoRoutes("once");
  await publisherOn(store).setStatus("orders", "1.0.0", { status: "deprecated" }, ADA);
  const second = await reload(config, first);
  expect(idsIn(second)).toEqual(["orders 1.0.0 deprecated", "users 1.0.0 active"]);
  for (const at of [0, 1]) expect(second.contracts[at].judge).toBe(first.contracts[at].judge);
});

test("a cached copy of format 1 is read, unless it is missing, damaged or another store's", async () => {
  const proxy = await proxyTo(0);
  proxy.refuse();
  const from = `http://${proxy.address}`;
  const folder = folderWith();
  const cache = join(folder.path, "cache.json");
  const load = () => loadCatalog(from, {}, { cache });
  await expect(load()).rejects.toThrow(
    /^cannot use the server .*\nIts copy in .* cannot be used: there is no such file/,
  );
  folder.write("cache.json", '{"weir":1,"revis');
  await expect(load()).rejects.toThrow("it is damaged");
  await writeCache(cache, "sqlite:other.db", { weir: 1, revision: "r", versions: [] });
  await expect(load()).rejects.toThrow("it is a copy of another store");
  const bundle = { entry: "a/1.0.0.yaml", files: [{ path: "a/1.0.0.yaml", text: "fields: { id: string }" }] };
  folder.write("cache.json", {
    weir: 1,
    revision: "r",
    from,
    versions: [{ name: "a", version: "1.0.0", status: "deprecated", bundle }],
  });
  expect(await load()).toMatchObject({
    contracts: [{ name: "a", status: "deprecated" }],
    warnings: [{ file: cache }],
  });
});

describeService(await databaseMissing("redis"))("on a real Redis", () => {
  test("a sidecar follows its store, outlasts an outage, saves its history, and can start while it is down", async () => {
    const redis = await startDatabase("redis");
    onTestFinished(redis.stop);
    const search = `prefix=follow${Date.now()}`;
    const store = storeAt(Object.assign(new URL(redis.url), { search }).href);
    const publisher = publisherOn(store);
    await publisher.publish(orders("1.0.0"), ADA);
    const proxy = await proxyTo(new URL(redis.url).port);
    // The default user of a Redis without passwords takes any.
    const address = Object.assign(new URL(redis.url), {
      port: proxy.port,
      search,
      username: "default",
      password: "s3cret",
    }).href;
    const settings = {
      contracts: address,
      follow: { interval: "50ms", cache: "cache/contracts.json" },
      store: { address, save_interval: "50ms" },
    };
    const cwd = folderWith({
      "weir.yaml": { ...settings, routes: [ROUTE] },
      "in.jsonl": "",
      "probe.cjs": DRIVER_PROBE,
    });
    const send = (lines) => appendFileSync(join(cwd.path, "in.jsonl"), lines);
    const weir = await startWeir([], { cwd, env: PROBED });
    await publisher.publish(orders("1.1.0", "id: string | integer"), ADA);
    await runs(weir, "1.1.0");

    proxy.refuse();
    await failedIs(weir, 1);
    send('{"id":7}\n{"id":true}\n');
    await eventually(() =>
      expect([cwd.lines("valid.jsonl"), cwd.lines("dead.jsonl").length]).toEqual([['{"id":7}'], 1]),
    );
    const logged = `the last good contracts keep running: cannot use the store redis://${proxy.address}`;
    expect(weir.stderr).toContain(logged);
    // An edit of the configuration does not wait for the store.
    cwd.write("weir.yaml", { ...settings, routes: [{ ...ROUTE, paused: true }] });
    await weir.reaches("paused");
    await failedIs(weir, 1);
    proxy.restore();
    await failedIs(weir, 0);
    await eventually(async () =>
      expect((await store.violations.list()).items).toMatchObject([{ route: "in", path: "id", count: 1 }]),
    );
    expect((await store.quality.reports({ contract: "orders" })).items).toMatchObject([
      { report: { messages: 2, invalid: 1 } },
    ]);
    expect(await weir.stop()).toMatchObject({ status: 0, stdout: "drivers: @redis\n" });

    proxy.refuse();
    await publisher.publish(orders("1.2.0", "id: string | integer | boolean"), ADA);
    const restarted = await startWeir([], { cwd });
    await failedIs(restarted, 1);
    await runs(restarted, "1.1.0");
    proxy.restore();
    await runs(restarted, "1.2.0");
    await failedIs(restarted, 0);
    expect(weir.stderr + restarted.stderr + cwd.read("cache/contracts.json")).not.toContain("s3cret");
  });
});

test("a team pushes to a Weir server with its token, and a sidecar follows that server", async () => {
  const [write, read] = ["w".repeat(16), "r".repeat(16)];
  const tokens = [
    { name: "ci", role: "write", team: "checkout", token: write },
    { name: "sidecar", token: read },
  ];
  const home = folderWith({
    "weir.yaml": {
      http: { api: { tokens } },
      store: { address: "memory:", policy: { require: ["domain"] } },
    },
  });
  const server = spawnWeir(["serve"], { cwd: home });
  const url = await eventually(() => /http:\/\/127\.0\.0\.1:\d+/.exec(server.stdout + server.stderr)[0]);
  const proxy = await proxyTo(new URL(url).port);
  const contract = "owner: checkout\ndomain: sales\nschema: ../id.json\n";
  const settings = { contracts: `http://${proxy.address}`, follow: { token: read, interval: "100ms" } };
  const cwd = folderWith({
    "weir.yaml": { ...settings, routes: [ROUTE] },
    "contracts/id.json": { type: "object", properties: { id: { type: "string" } } },
    "contracts/orders/1.0.0.yaml": contract,
    "contracts/users/1.0.0.yaml": "owner: checkout\nfields: { id: string }",
    "in.jsonl": "",
  });
  const store = (...args) =>
    runWeir(["store", ...args], { cwd, env: { WEIR_STORE: url, WEIR_STORE_TOKEN: write } });
  expect(await store("push")).toMatchObject({
    status: 1,
    stdout: `published  orders 1.0.0 (active)
refused    users 1.0.0
contracts/users/1.0.0.yaml:1:1  this store requires a domain. Add domain: NAME.\n`,
  });
  await expect(loadCatalog(url, {}, { token: "x".repeat(16) })).rejects.toMatchObject({
    code: "authentication_failed",
  });

  const weir = await startWeir([], { cwd });
  await runs(weir, "1.0.0");
  proxy.refuse();
  await failedIs(weir, 1);
  expect(await store("status", "orders@1.0.0", "deprecated")).toMatchObject({
    status: 0,
    stdout: "moved      orders 1.0.0 (deprecated)\n",
  });
  proxy.restore();
  await eventually(async () =>
    expect(await weir.metric("weir_contract_info", { status: "deprecated" })).toBe(1),
  );
  await failedIs(weir, 0);

  // A route that names a contract before it is published takes it up afterwards.
  cwd.write("weir.yaml", { ...settings, routes: [{ ...ROUTE, contract: "users" }] });
  await failedIs(weir, 1);
  await eventually(() => expect(weir.stderr).toContain(`${settings.contracts} holds no contract named`));
  const users = "name: users\nversion: 2.0.0\nowner: checkout\ndomain: sales\nfields: { id: string }";
  await new RemotePublisher(new WeirServer(url, write)).publish({ bundle: bundleOf(users) }, ADA);
  await runs(weir, "2.0.0");
  await failedIs(weir, 0);

  expect(await store("pull", "orders", "users@^2", "--to", "copy")).toMatchObject({
    status: 0,
    stdout: "copy/orders/1.0.0\ncopy/users/2.0.0.yaml\n",
  });
  expect(idsIn(await loadCatalog(join(cwd.path, "copy")))).toEqual([
    "orders 1.0.0 deprecated",
    "users 2.0.0 active",
  ]);
});
