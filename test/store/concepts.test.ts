import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { defineKind } from "../../src/store/kind.ts";
import { review } from "../../src/store/semantic/review.ts";
import { Steward } from "../../src/store/semantic/steward.ts";
import { fileRoute } from "../api/client.js";
import { sharedSidecar } from "../api/served.js";
import { describeSqlite } from "../services/sqlite.js";
import { folderWith, runWeir } from "../weir.js";
import { ADA, storeAt } from "./stage.js";

const stewardOf = (store) => new Steward({ vocabulary: store.semantic, usages: async () => [], review });
const importing = (concepts, scheme = "shop") => [
  { action: "import_scheme", source: JSON.stringify({ scheme, concepts }) },
];

// Users have stores with records like these. Never change what this expects.
test("the records of concepts are in format 1", async () => {
  const store = storeAt("memory:", { now: () => 7 });
  await stewardOf(store).push(importing({ id: { pii: true } }), "Why.", ADA, () => true);
  const made = {
    weir: 1,
    revision: 1,
    at: 7,
    proposal: 1,
    proposedBy: "ada",
    approvedBy: "ada",
    pushed: true,
  };
  const [scheme, concept] = [
    { ...made, id: "shop", value: {} },
    { ...made, id: "shop.id", value: { pii: true } },
  ];
  const record = (kind, ...key) => store.records.get(defineKind(kind), key);
  expect(await record("scheme", "shop")).toEqual(scheme);
  expect(await record("concept", "shop.id")).toEqual(concept);
  expect(await record("revision", "shop.id", 1)).toEqual(concept);
  expect(await record("vocabulary", "head")).toEqual({ weir: 1, stamp: expect.any(String) });
  expect(await record("counter", "proposal")).toBe(1);
  expect(await record("proposal", 1)).toEqual({
    ...{
      weir: 1,
      number: 1,
      state: "approved",
      reason: "Why.",
      proposedBy: "ada",
      proposedAt: 7,
      schemes: ["shop"],
      owners: [null],
    },
    ...{
      counts: { added: 2, changed: 0, removed: 0 },
      digest: expect.any(String),
      decision: { by: "ada", at: 7 },
    },
  });
  expect(await record("edits", 1)).toEqual({
    weir: 1,
    edits: [
      { id: "shop", base: 0, before: null, after: {} },
      { id: "shop.id", base: 0, before: null, after: { pii: true } },
    ],
  });
});

test("a reader never sees half of an approval", async () => {
  const [reader, writer] = [storeAt("memory:halves"), storeAt("memory:halves")];
  await stewardOf(writer).push(importing({ a: {} }), "First.", ADA, () => true);
  const all = reader.records.all.bind(reader.records);
  let pushed;
  reader.records.all = async (kind) => {
    const found = await all(kind);
    pushed ??= stewardOf(writer).push(
      [...importing({ b: {} }, "crm"), ...importing({ a: { broader: "crm.b" } })],
      "Second.",
      ADA,
      () => true,
    );
    await pushed;
    return found;
  };
  expect((await reader.semantic.schemes()).map(({ scheme }) => scheme)).toEqual(["crm", "shop"]);
});

const many = (count, value) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`c${n}`, value]));
test.each([
  [many(5001, {}), "5,000 concepts"],
  [many(101, { related: Object.keys(many(200)) }), "20,000 relationships"],
  [many(110, { definition: "x".repeat(15_000) }), "1.5 MiB of concepts, as JSON"],
])("refuses schemes past limit %#", async (concepts, limit) => {
  const { problems } = await stewardOf(storeAt()).check(importing(concepts), ADA);
  expect(problems.map(({ message }) => message)).toEqual([`a store holds at most ${limit}.`]);
});

const SCHEME = "# Ours.\nscheme: shop\nconcepts:\n  id: { constraints: { type: string } }\n  spare: {}\n";
const bound = (concept) => `fields: { id: { $schema: { concept: ${concept} } } }\n`;
const FILES = { "contracts/shop.yaml": SCHEME, "contracts/orders/1.0.0.yaml": bound("shop.id") };

describeSqlite("weir store, on a database", () => {
  test("pushes and pulls schemes, and lets no old file undo a proposal", async () => {
    const cwd = folderWith(FILES);
    const weir = (...args) => runWeir(["store", ...args], { cwd });
    expect(await weir("seed")).toMatchObject({
      status: 0,
      stdout: "approved   scheme shop (2 added)\npublished  orders 1.0.0 (active)\n",
    });
    const store = storeAt(`sqlite:${join(cwd.path, "weir.db")}`);
    const steward = stewardOf(store);
    const { proposal } = await steward.propose(
      await steward.check([{ action: "add_concept", concept: "shop.new" }], ADA),
      "Why.",
      ADA,
    );
    await steward.approve(proposal.number, ADA, undefined, () => undefined);

    cwd.write("contracts/orders/1.1.0.yaml", bound("shop.id"));
    expect(await weir("push")).toMatchObject({
      status: 1,
      stdout:
        "refused    scheme shop\nshop.new is not as proposal 2 left it. Pull the scheme, or replace that with --force.\n",
    });
    expect((await weir("pull")).stderr).toContain("contracts/shop.yaml differs from what is approved");
    expect((await weir("pull", "--force")).stderr).toBe("1 version and 1 scheme pulled\n");
    const pulled = readFileSync(join(cwd.path, "contracts/shop.yaml"), "utf8");
    expect([pulled.includes("new: {}"), existsSync(join(cwd.path, "contracts/concepts"))]).toEqual([
      true,
      false,
    ]);

    // A folder without schemes binds to the store's.
    const other = folderWith({ "contracts/clicks/1.0.0.yaml": bound("shop.new") });
    expect((await runWeir(["store", "push", "--store", store.address], { cwd: other })).status).toBe(0);
    cwd.write("contracts/shop.yaml", SCHEME);
    expect((await weir("push", "--force")).stdout).toContain("shop.new is in use, by clicks 1.0.0.");
    expect(Object.keys((await store.semantic.schemes())[0].concepts)).toEqual(["id", "new", "spare"]);
  });
});

describe("weir store, through a server", () => {
  const served = sharedSidecar(
    { contracts: "own", store: { address: "memory:" }, routes: [fileRoute("any", "any@*")] },
    { files: { "own/any/1.0.0.yaml": "fields: { id: string }" } },
  );

  test("proposes a scheme, and publishes what is bound to it once that is approved", async () => {
    const cwd = folderWith(FILES);
    const weir = (...args) => runWeir(["store", ...args, "--store", served.url], { cwd });
    const first = await weir("push");
    expect(first.stdout).toMatch(
      /^proposed {3}scheme shop \(2 added\)\nrefused {4}orders 1.0.0\n.*no approved concept shop.id/,
    );
    expect([first.status, first.stderr]).toEqual([1, expect.stringContaining("proposal 1 awaits approval")]);
    expect((await served.as(undefined).post("/semantic/proposals/1/approve")).body.state).toBe("approved");
    expect(await weir("push")).toMatchObject({
      status: 0,
      stdout: "unchanged  scheme shop\npublished  orders 1.0.0 (active)\n",
    });
    expect((await weir("pull", "--to", "copy")).stdout).toBe(
      "copy/concepts/shop.yaml\ncopy/orders/1.0.0.yaml\n",
    );
  });
});
