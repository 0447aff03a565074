import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readCache, writeCache } from "../../src/catalog/follow-cache.ts";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { bundleOf, loadVersion } from "../../src/catalog/sandbox.ts";
import { packContracts } from "../../src/publishing/pack.ts";
import { pullInto } from "../../src/publishing/pull.ts";
import { ADA, orders, publisherOn, storeAt } from "../store/stage.js";
import { folderWith } from "../weir.js";
import { said } from "./shop.js";

const BOUND = "a: { concept: s.amount }";
const schemeOf = (minimum, more = {}) => ({
  scheme: "s",
  concepts: { amount: { constraints: { type: "number", minimum }, ...more } },
});
const messages = (problems) => problems.map(({ message }) => message);

/** A store whose approved schemes the test sets directly, without a proposal. */
function stage(approved, options = {}, address = "memory:") {
  const store = storeAt(address);
  const state = { approved };
  store.semantic.schemes = async () => state.approved;
  const publisher = publisherOn(store, options);
  return Object.assign(state, {
    store,
    publish: (submission) => publisher.publish(submission, ADA),
    stored: (version) => store.contracts.version("orders", version),
  });
}

async function packed(scheme, files = { "orders/1.0.0.yaml": `fields: { ${BOUND} }` }) {
  const folder = folderWith({ ".git/HEAD": "", "s.json": scheme, ...files });
  return (await packContracts(folder.path)).packed[0];
}

test("a published version keeps its concepts; the next takes the new ones, and is held to the last", async () => {
  const shop = stage([schemeOf(0)]);
  const first = orders("1.0.0", BOUND, "examples: { valid: [{ a: 1 }] }");
  expect((await shop.publish(first)).outcome).toBe("published");
  shop.approved = [schemeOf(5)];
  expect(said(await loadVersion(await shop.stored("1.0.0"), { schemes: shop.approved }), { a: 1 })).toEqual(
    [],
  );

  const again = await shop.publish(first);
  expect([again.outcome, ...messages(again.warnings)]).toEqual([
    "unchanged",
    "orders 1.0.0 keeps the concepts that it was published with, which have changed since. A new version takes today's.",
  ]);
  expect((await shop.publish(orders("1.0.0", `${BOUND}, b: string`))).reason).toBe("exists");

  // As an editor does, which starts from the last version's files.
  const pins = (await shop.stored("1.0.0")).bundle.files[1];
  const next = (version) => {
    const { bundle } = orders(version, BOUND);
    return shop.publish({ bundle: { ...bundle, files: [...bundle.files, pins] } });
  };
  const minor = await next("1.1.0");
  expect([minor.reason, minor.problems[0].details.join()]).toEqual([
    "incompatible",
    expect.stringContaining("minimum changed from 0 to 5"),
  ]);
  expect((await next("2.0.0")).outcome).toBe("published");
  const second = await shop.stored("2.0.0");
  expect(second.bundle.files.map(({ path }) => path)).toEqual(["orders.yaml", "orders.pins.yaml"]);
  expect(said(await loadVersion(second), { a: 1 })).toEqual([
    "a must be at least 5, but is 1 (concept s.amount)",
  ]);
});

test("an unknown concept is not published", async () => {
  const verdict = await stage([]).publish(orders("1.0.0", BOUND));
  expect([verdict.reason, ...messages(verdict.problems)]).toEqual([
    "invalid",
    'unknown concept "s.amount": no concept scheme was found. Add one to the store, or send it with the contract.',
  ]);
});

test("definitions from files travel with the version, but cannot take away the store's pii mark", async () => {
  const shop = stage([schemeOf(5, { pii: true })]);
  const verdict = await shop.publish(await packed(schemeOf(0)));
  expect(messages(verdict.warnings)).toEqual([
    expect.stringContaining("s.amount here is not as the store has it"),
  ]);
  expect(said(await loadVersion(await shop.stored("1.0.0")), { a: -1 })).toEqual([
    "a must be at least 0 (concept s.amount)",
  ]);
});

test("where only approved concepts may be used, others are refused however they are sent", async () => {
  const shop = stage([schemeOf(5)], { approvedOnly: true });
  const { bundle } = orders("1.0.0", BOUND);
  const withFile = (path, value) => ({
    bundle: { ...bundle, files: [...bundle.files, { path, text: JSON.stringify(value) }] },
  });
  const pins = { "orders@1.0.0": { "s.amount": { concept: "s.amount", pii: false, constraints: {} } } };
  for (const submission of [
    await packed(schemeOf(0)),
    withFile("s.json", schemeOf(0)),
    withFile("a.pins.yaml", { weir: 1, pins }),
  ])
    expect(messages((await shop.publish(submission)).problems)).toEqual([
      expect.stringContaining("is not the approved definition"),
    ]);
  expect((await stage([], { approvedOnly: true }).publish(await packed(schemeOf(5)))).reason).toBe("policy");
  expect((await shop.publish(await packed(schemeOf(5)))).outcome).toBe("published");
});

test("pins cannot put another approved concept, or none, in the place of the one that is named", async () => {
  const concepts = { ...schemeOf(5).concepts, any: {} };
  const shop = stage([{ scheme: "s", concepts }], { approvedOnly: true });
  const publishWith = (meanings) => {
    const bundle = bundleOf('{ "properties": { "a": { "concept": "s.amount" } } }', "orders/1.0.0.json");
    const text = JSON.stringify({ weir: 1, pins: { "orders@1.0.0": meanings } });
    return shop.publish({ bundle: { ...bundle, files: [...bundle.files, { path: "a.pins.yaml", text }] } });
  };
  const swapped = await publishWith({ "s.amount": { concept: "s.any", pii: false, constraints: {} } });
  expect(messages(swapped.problems)).toEqual(['"s.amount" cannot be pinned to another concept, s.any.']);
  expect((await publishWith({})).outcome).toBe("published");
  expect(said(await loadVersion(await shop.stored("1.0.0")), { a: 1 })).toHaveLength(1);
});

test.each(["s.amount", "s.amont"])(
  "the annotation %s stays one when it is pulled beside a later scheme",
  async (concept) => {
    const shop = stage([]);
    await shop.publish({
      bundle: bundleOf(JSON.stringify({ properties: { a: { concept } } }), "orders/1.0.0.json"),
    });
    shop.approved = [schemeOf(0)];
    const folder = folderWith({ "s.json": schemeOf(0) });
    await pullInto(folder.path, [await shop.stored("1.0.0")], {}, false);
    expect(said((await loadCatalog(folder.path)).contracts[0], { a: -1 })).toEqual([]);
    expect((await shop.publish((await packContracts(folder.path)).packed[0])).outcome).toBe("unchanged");
  },
);

test("a stored contract that resembles a scheme still loads", async () => {
  const bundle = bundleOf(
    '{ "scheme": "s", "concepts": [], "allOf": [{ "type": "object" }], "$schema": "https://json-schema.org/draft/2020-12/schema" }',
    "orders/1.0.0.json",
  );
  const contract = await loadVersion({ name: "orders", version: "1.0.0", status: "active", bundle });
  expect(said(contract, 1)).toHaveLength(1);
});

test("a follower and its cache judge by the published definitions", async () => {
  const folder = folderWith({ "s.json": schemeOf(5) });
  const [address, cache] = [`sqlite:${join(folder.path, "weir.db")}`, join(folder.path, "cache.json")];
  await stage([schemeOf(0)], {}, address).publish(orders("1.0.0", BOUND));
  const { contracts, followed } = await loadCatalog(address, { concepts: [join(folder.path, "s.json")] });
  await writeCache(cache, followed.from, followed.snapshot);
  const cached = await loadVersion((await readCache(cache, followed.from)).versions[0]);
  for (const contract of [contracts[0], cached])
    expect([contract.isPinned, said(contract, { a: 1 }).length, said(contract, { a: -1 }).length]).toEqual([
      true,
      0,
      1,
    ]);
});

test.each([
  [undefined, ["1.0.0.pins.yaml", "1.0.0.yaml"]],
  [
    {
      "orders/1.0.0.yaml": "schema: ../shared.json",
      "shared.json": { properties: { a: { concept: "s.amount" } } },
    },
    ["1.0.0"],
  ],
])(
  "a pulled version keeps its concepts beside newer ones, and pushes back unchanged",
  async (files, names) => {
    const shop = stage([]);
    await shop.publish(await packed(schemeOf(0), files));
    const folder = folderWith({ "s.json": schemeOf(5) });
    for (let times = 0; times < 2; times++)
      await pullInto(folder.path, [await shop.stored("1.0.0")], {}, false);
    expect(readdirSync(join(folder.path, "orders")).sort()).toEqual(names);
    const [contract] = (await loadCatalog(folder.path)).contracts;
    expect([said(contract, { a: 1 }).length, said(contract, { a: -1 }).length]).toEqual([0, 1]);
    expect(await shop.publish((await packContracts(folder.path)).packed[0])).toMatchObject({
      outcome: "unchanged",
      warnings: [],
    });
  },
);

test("a version that was stored with `concept` as an annotation stays as it was", async () => {
  const bundle = bundleOf(
    '{ "properties": { "a": { "concept": "s.amount", "unit": 7 } } }',
    "orders/1.0.0.json",
  );
  const contract = await loadVersion(
    { name: "orders", version: "1.0.0", status: "active", bundle },
    { schemes: [schemeOf(0)] },
  );
  expect([contract.warnings, said(contract, { a: -1 })]).toEqual([[], []]);
});
