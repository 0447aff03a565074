import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, test } from "vitest";
import { openStore } from "../store/store.js";
import { watermarkOf } from "./watermark.js";

let folder;
let stores;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), "weir-watermark-"));
  stores = [];
});
afterEach(async () => {
  for (const store of stores) await store.close();
  rmSync(folder, { recursive: true });
});

function newStore(address = `sqlite:${join(folder, "weir.db")}`) {
  stores.push(openStore(address, { create: true }));
  return stores.at(-1);
}

const side = { identity: ({ options }, { region }) => ({ query: options.query, region }) };
function wiring({
  address = "https://crm/users",
  group = "weir.users",
  extent = "incremental",
  params,
  filtering = [],
  ...options
} = {}) {
  return {
    from: { side, endpoint: { address, options } },
    runParams: { filtering },
    context: { group, folder, extent, params },
  };
}

test("a source that is not incremental has none", () => {
  expect(watermarkOf(wiring({ extent: "whole" }))).toBeUndefined();
});

describe.each(["file", "store"])("in a %s", (kind) => {
  let store;
  beforeEach(() => {
    store = kind === "store" ? newStore() : undefined;
  });
  const run = (options, source) => watermarkOf(wiring(source), { store, ...options });

  test("the next run finds the last mark", async () => {
    const first = run();
    expect(await first.read()).toBeUndefined();
    await Promise.all(["1", "2", "3 \u0000 é"].map((mark) => first.advance(mark)));
    expect(await run().read()).toBe("3 \u0000 é");
  });

  test("a mark outlives a token, the order of keys and a parameter that is not used", async () => {
    await run({}, { params: { day: "1" }, query: { a: 1, b: 2 }, token: "old" }).advance("7");
    expect(await run({}, { params: { day: "2" }, query: { b: 2, a: 1 }, token: "new" }).read()).toBe("7");
  });

  test.each([
    [{}, { address: "https://crm/orders" }, 1],
    [{}, { query: { active: true } }, 1],
    [{}, { params: { region: "eu" } }, 1],
    [{}, { params: { country: "NL" }, filtering: ["country"] }, 1],
    [{}, { group: "other.users" }, 0],
  ])("%j %j does not inherit a mark, nor replace it", async (options, source, notices) => {
    await run().advance("7");
    const told = [];
    const changed = run({ ...options, info: (message) => told.push(message) }, source);
    expect([await changed.read(), await changed.read()]).toEqual([undefined, undefined]);
    expect(told).toEqual(Array(notices).fill(expect.stringContaining("is read from its start")));
    await changed.advance("1");
    expect(await run().read()).toBe("7");
  });

  test.each([
    [false, "7"],
    [true, undefined],
  ])("a dry run moves nothing (full refresh: %s)", async (fullRefresh, seen) => {
    await run().advance("7");
    const dry = run({ readOnly: true, fullRefresh });
    expect(await dry.read()).toBe(seen);
    await dry.advance("9");
    expect(await run().read()).toBe("7");
  });

  test("a full refresh forgets at once, and only once", async () => {
    await run().advance("7");
    const refresh = run({ fullRefresh: true });
    expect(await refresh.read()).toBeUndefined();
    expect(await run().read()).toBeUndefined();
    await refresh.advance("3");
    expect(await refresh.read()).toBe("3");
  });

  test("runs at once leave one of their marks, whole", async () => {
    const marks = [..."abcdef"].map((letter) => letter.repeat(50_000));
    await Promise.all(marks.map((mark) => run().advance(mark)));
    expect(marks).toContain(await run().read());
  });
});

test("the stored form is pinned", async () => {
  const store = newStore();
  const now = () => Date.parse("2026-01-05T10:00:00Z");
  for (const options of [{ now }, { now, store }]) await watermarkOf(wiring(), options).advance("7");
  const reads = "35a8f1d5496526c49a2429e00f7522fa";
  const updated_at = "2026-01-05T10:00:00.000Z";
  const record = { weir: 1, route: "weir.users", source: "https://crm/users", reads, mark: "7", updated_at };
  const path = join(folder, ".weir", "watermarks", `weir.users.${reads}.json`);
  expect(await watermarkOf(wiring()).show()).toEqual({ keptIn: path, mark: "7", updatedAt: updated_at });
  expect(JSON.parse(readFileSync(path, "utf8"))).toEqual(record);
  expect(readdirSync(join(folder, ".weir", "watermarks"))).toHaveLength(1);
  expect(await store.records.get({ name: "watermark" }, ["weir.users", reads])).toEqual(record);
  await watermarkOf(wiring(), { store }).read();
  expect(await store.records.get({ name: "writecheck" }, ["weir.users", reads])).toEqual({
    weir: 1,
    checks: 1,
  });
});

test("a source that does not say what matters is told apart by all its options", async () => {
  const plain = (options) =>
    watermarkOf({ ...wiring(), from: { side: {}, endpoint: { address: "a", options } } });
  await plain({ query: 1 }).advance("7");
  expect([await plain({ query: 1 }).read(), await plain({ query: 2 }).read()]).toEqual(["7", undefined]);
});

test.each([
  [() => "", "is damaged"],
  [(text) => text.slice(0, -9), "is damaged"],
  [(text) => text.replace('"7"', "7"), "is damaged"],
  [(text) => text.replace(/"reads": "/, "$&0"), "is that of another source"],
  [() => '{"weir":2}', "is from a newer release of Weir"],
])("a file that cannot be trusted is an error, until a full refresh (%#)", async (damage, fault) => {
  await watermarkOf(wiring()).advance("7");
  const { keptIn } = await watermarkOf(wiring()).show();
  writeFileSync(keptIn, damage(readFileSync(keptIn, "utf8")));
  await expect(watermarkOf(wiring()).read()).rejects.toMatchObject({
    retryable: false,
    message: expect.stringContaining(`the watermark in ${keptIn} ${fault}.`),
  });
  expect(await watermarkOf(wiring(), { fullRefresh: true }).read()).toBeUndefined();
});

test("a folder that cannot be written fails the first read, but not a dry run", async () => {
  mkdirSync(join(folder, ".weir"));
  writeFileSync(join(folder, ".weir", "watermarks"), "");
  await expect(watermarkOf(wiring()).read()).rejects.toMatchObject({
    retryable: false,
    message: expect.stringContaining("Make that folder writable, or add a store."),
  });
  expect(await watermarkOf(wiring(), { readOnly: true }).read()).toBeUndefined();
});

test("a dry run makes no folder", async () => {
  await watermarkOf(wiring(), { readOnly: true }).read();
  expect(readdirSync(folder)).toEqual([]);
});

test("a store that is added later takes over the file's mark, and says so", async () => {
  await watermarkOf(wiring()).advance("7");
  const store = newStore();
  const told = [];
  expect(await watermarkOf(wiring(), { store, info: (message) => told.push(message) }).read()).toBe("7");
  expect(told).toEqual([
    expect.stringMatching(/had no watermark, so the run goes on from the one in .*\.json$/),
  ]);
  expect(await watermarkOf(wiring(), { store }).show()).toMatchObject({
    keptIn: `the store ${store.address}`,
  });
  await watermarkOf(wiring(), { store, fullRefresh: true }).read();
  expect(await watermarkOf(wiring(), { store }).read()).toBeUndefined();
});

test("a store in memory leaves the mark to the file", async () => {
  await watermarkOf(wiring(), { store: newStore("memory:") }).advance("7");
  expect(await watermarkOf(wiring()).read()).toBe("7");
});
