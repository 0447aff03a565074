// What every database must do to be a store.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.ts";
import { inlineChecks } from "../../src/publishing/checks.ts";
import { defineKind } from "../../src/store/kind.ts";
import { eventually } from "../weir.js";
import { conceptsSuite } from "./concepts-suite.js";
import { runsSuite } from "./runs-suite.js";
import { ADA, logOf, orders, publisherOn, storeAt, versionOf } from "./stage.js";

const NOTES = defineKind("note");
const NEXT_FORMAT = {
  migrations: [{ kind: "note", rewrite: (note) => ({ ...note, rewritten: note.rewritten + 1 }) }],
};
const FIRST = { actor: "ada", revision: 0 };

const sighting = (more) => ({
  ...{ route: "r", contract: "orders", version: "1.0.0", code: "type", path: "id", severity: "error" },
  ...{ count: 1, firstSeen: 100, lastSeen: 100, ...more },
});

/** Checks that hold each publisher back, once it has read the history, until all of them have. */
function inStep(count) {
  const inner = inlineChecks();
  let open;
  const all = new Promise((resolve) => {
    open = resolve;
  });
  let left = count;
  return {
    async run(job, input) {
      if (job === "promises" && --left === 0) open();
      if (job === "promises") await all;
      return inner.run(job, input);
    },
  };
}

async function fillNotes(store, count) {
  await store.records.change(async (change) => {
    for (let n = 0; n < count; n++) change.put(NOTES, [n], { n, rewritten: 0 });
  });
}

/** `fresh` gives the address of a place that nobody has used. */
export function storeSuite(fresh) {
  conceptsSuite(fresh);
  runsSuite(fresh);

  test("lists records in the order of their keys, by page, from either end and within bounds", async () => {
    const { records } = storeAt(await fresh());
    const keys = [
      ["A", 1],
      ["a", 2],
      ["a", 10],
      ["a", 11],
      ["a-b", 1],
      ["ab", 1],
      ["b", 0],
    ];
    await records.change(async (change) => {
      for (const key of keys.toReversed()) change.put(NOTES, key, key);
      change.put(defineKind("notes"), ["a", 3], "another kind");
    });
    for (const descending of [false, true]) {
      const pages = [];
      for (let cursor; cursor !== null; ) {
        const { items, next } = await records.list(NOTES, { limit: 3, cursor, descending });
        pages.push(items);
        cursor = next;
      }
      expect(pages.map((page) => page.length)).toEqual([3, 3, 1]);
      expect(pages.flat()).toEqual(descending ? keys.toReversed() : keys);
    }
    expect(await records.all(NOTES, { prefix: ["a"] })).toEqual(keys.slice(1, 4));
    expect(await records.all(NOTES, { prefix: ["a"], from: [10], below: [11] })).toEqual([["a", 10]]);
    expect((await records.list(NOTES, { limit: 7 })).next).toBeNull();
    await expect(records.list(NOTES, { cursor: "AAAA" })).rejects.toMatchObject({ code: "invalid_input" });
  });

  test("filters and prunes across many batches, and takes a removed key again", async () => {
    const store = storeAt(await fresh());
    const { records } = store;
    await fillNotes(store, 450);
    const where = ({ n }) => n % 200 === 49;
    expect((await records.all(NOTES, { where })).map(({ n }) => n)).toEqual([49, 249, 449]);
    expect(await records.prune(NOTES, { where: (note) => !where(note) })).toBe(447);
    await records.change((change) => change.remove(NOTES, [249]));
    await records.change(async (change) => change.put(NOTES, [7], { n: 7 }));
    expect((await records.all(NOTES)).map(({ n }) => n)).toEqual([7, 49, 449]);
    expect(await records.get(NOTES, [249])).toBeUndefined();
  });

  test("keeps names, teams and paths as data", async () => {
    const store = storeAt(await fresh());
    const words = [
      ...[
        "'; DROP TABLE weir_records; --",
        '{"$ne":null}',
        "$where",
        "a.b",
        "*",
        "[a",
        "(a",
        "+",
        "-",
        "%0020",
        " ",
      ],
      ...["a:keys", "{a,b}", "NULL", "__proto__", "\\", "\r\nFLUSHALL\r\n", "\0", "\ud800", "é😀", "%_"],
    ];
    for (const word of words) {
      await store.contracts.add(versionOf(word, "1.0.0", { owner: { team: word } }), {
        actor: word,
        revision: 0,
      });
    }
    await store.records.change((change) =>
      store.violations.addTo(
        change,
        words.map((path) => sighting({ path })),
      ),
    );
    for (const word of words) {
      expect(await store.contracts.version(word, "1.0.0")).toMatchObject({ name: word, publishedBy: word });
      expect((await store.contracts.list({ team: word })).items.map(({ name }) => name)).toEqual([word]);
    }
    expect((await store.violations.list()).items.map(({ path }) => path).sort()).toEqual(words.toSorted());
    expect(await logOf(store)).toHaveLength(words.length);
  });

  test("holds a bundle of the largest size, every character of which is escaped", async () => {
    const { contracts } = storeAt(await fresh());
    const text = "\u0001".repeat(2 * 1024 * 1024);
    await contracts.add(
      { ...versionOf("big", "1.0.0"), bundle: { entry: "a", files: [{ path: "a", text }] } },
      FIRST,
    );
    expect((await contracts.version("big", "1.0.0")).bundle.files[0].text === text).toBe(true);
  });

  test("makes none of a change's writes when a record that it only read has changed", async () => {
    const address = await fresh();
    const [mine, theirs] = [storeAt(address), storeAt(address)];
    await fillNotes(mine, 1);
    await mine.records.change(async (change) => {
      const { rewritten } = await change.get(NOTES, [0]);
      change.put(NOTES, [1 + rewritten], { from: rewritten });
      await mine.log.appendTo(change, { actor: "ada", action: `saw${rewritten}` });
      if (rewritten > 0) return;
      await theirs.records.change(async (other) =>
        other.put(NOTES, [0], { ...(await other.get(NOTES, [0])), rewritten: 1 }),
      );
    });
    expect(await theirs.records.all(NOTES)).toEqual([{ n: 0, rewritten: 1 }, { from: 1 }]);
    expect(await logOf(theirs)).toEqual(["ada saw1"]);
  });

  test("sums the counts of racing replicas, and numbers their log entries without a gap", async () => {
    const address = await fresh();
    const replicas = [0, 1, 2, 3].map(() => storeAt(address));
    await Promise.all(
      replicas.map(async (store, n) => {
        for (let round = 0; round < 5; round++) {
          const seen = sighting({ count: 3, firstSeen: 100 + n, lastSeen: 200 + n });
          await store.records.change((change) => store.violations.addTo(change, [seen]));
          await store.log.append({ actor: `replica${n}`, action: "paused" });
        }
      }),
    );
    expect((await replicas[0].violations.list()).items).toMatchObject([
      { count: 60, firstSeen: 100, lastSeen: 203 },
    ]);
    const numbers = (await replicas[0].log.list()).items.map(({ number }) => number);
    expect(numbers).toEqual(Array.from({ length: 20 }, (_, n) => 20 - n));
  });

  test.each([
    [
      "one version with different content",
      (n) => orders("1.1.0", `id: string, "extra${n}?": string`),
      "exists",
    ],
    [
      "different versions of one contract",
      (n) => orders(`1.${n + 1}.0`, `id: string, "extra${n}?": string`),
      "conflict",
    ],
    ["the same content", () => orders("1.1.0"), "unchanged"],
  ])("of racing publishes of %s, one wins", async (_, submissionOf, fateOfTheRest) => {
    const address = await fresh();
    const store = storeAt(address);
    await publisherOn(store).publish(orders("1.0.0"), ADA);
    const checks = inStep(4);
    const verdicts = await Promise.all(
      [0, 1, 2, 3].map((n) =>
        publisherOn(storeAt(address), { checks }).publish(submissionOf(n), { name: `p${n}` }),
      ),
    );
    const fates = verdicts.map(({ outcome, reason }) => reason ?? outcome);
    const winner = fates.indexOf("published");
    expect(fates.toSpliced(winner, 1)).toEqual([fateOfTheRest, fateOfTheRest, fateOfTheRest]);
    const { version } = verdicts[winner];
    expect((await store.contracts.get("orders")).versions.map((each) => each.version)).toEqual([
      version,
      "1.0.0",
    ]);
    expect((await store.contracts.version("orders", version)).bundle).toEqual(submissionOf(winner).bundle);
    expect(await logOf(store)).toEqual([
      "ada published orders 1.0.0",
      `p${winner} published orders ${version}`,
    ]);
  });

  test("of racing first versions one wins, and racing publishes of other contracts all do", async () => {
    const address = await fresh();
    const add = (name, n) => storeAt(address).contracts.add(versionOf(name, `${n}.0.0`), FIRST);
    const added = await Promise.all(["same", "same", "same", "a", "b"].map(add));
    expect(added.filter(Boolean).map(({ name }) => name)).toEqual(["same", "a", "b"]);
    expect(await logOf(storeAt(address))).toHaveLength(3);
  });

  test("refuses a store from a newer release, also in a process that had it open before", async () => {
    const address = await fresh();
    const running = storeAt(address);
    await fillNotes(running, 120);
    const newer = storeAt(address, NEXT_FORMAT);
    await expect(newer.ready()).rejects.toThrow(
      "it is from an older release of Weir. Run: weir store upgrade",
    );
    const upgrades = await Promise.all([newer.upgrade(), storeAt(address, NEXT_FORMAT).upgrade()]);
    expect(upgrades).toContainEqual({ from: 1, to: 2 });

    const refusal = "it is from a newer release of Weir. Its format is 2, and this release reads up to 1";
    await expect(running.log.append({ actor: "ada", action: "paused" })).rejects.toThrow(refusal);
    const older = storeAt(address);
    for (const use of [older.init, older.upgrade, older.ready]) await expect(use()).rejects.toThrow(refusal);
    expect(await logOf(newer)).toEqual([]);
    expect((await newer.records.all(NOTES)).map(({ rewritten }) => rewritten)).toEqual(Array(120).fill(1));
  });
}

/**
 * For a database that outlives a process. `plant` and `dump` write and read rows without Weir's code. `cutWrite`
 * is what becomes of a write whose process dies as soon as its content has been sent: "made" or "undone".
 */
export function durableSuite({ fresh, plant, dump, cutWrite }) {
  async function kill(address, ...how) {
    const script = fileURLToPath(new URL("doomed.js", import.meta.url));
    const child = spawn(process.execPath, [script, address, ...how], {
      stdio: ["ignore", "inherit", "inherit"],
    });
    expect(await once(child, "exit")).toEqual([null, "SIGKILL"]);
  }

  test("is set up only when asked, once, however many ask", async () => {
    const address = await fresh();
    const store = storeAt(address, {});
    const notSetUp = { code: "not_found", message: expect.stringContaining("Run: weir store init") };
    await expect(store.contracts.list()).rejects.toMatchObject(notSetUp);
    await expect(store.upgrade()).rejects.toMatchObject(notSetUp);
    const made = await Promise.all([0, 1, 2].map(() => storeAt(address, {}).init()));
    expect(made.sort()).toEqual([false, false, true]);
    expect(await store.contracts.list()).toEqual({ items: [], next: null });
    expect(await store.upgrade()).toEqual({ from: 1, to: 1 });
  });

  test("leaves a store from a newer release untouched", async () => {
    const address = await fresh();
    await plant(address, [{ kind: "store", key: "format ", stamp: "s", value: '{"format":99}' }]);
    const before = await dump(address);
    const store = storeAt(address);
    for (const use of [store.init, store.upgrade, () => store.log.append({ actor: "ada", action: "paused" })])
      await expect(use()).rejects.toThrow("Its format is 99");
    expect(await dump(address)).toEqual(before);
  });

  test("has all of a publish or none after SIGKILL in the middle of it, and takes the next", async () => {
    const address = await fresh();
    const store = storeAt(address);
    await store.contracts.add(versionOf("orders", "1.0.0"), FIRST);
    await kill(address, "publish", "# doomed", "1");
    const versions = cutWrite === "made" ? ["1.0.0", "1.1.0"] : ["1.0.0"];
    const stored = async () =>
      (await store.contracts.snapshot()).versions.map(({ version }) => version).reverse();
    await eventually(async () => expect(await stored()).toEqual(versions));
    expect(await logOf(store)).toEqual(versions.map((version) => `ada published orders ${version}`));

    await store.contracts.add(versionOf("orders", "1.2.0"), { actor: "bo", revision: versions.length });
    expect(await stored()).toEqual([...versions, "1.2.0"]);
    expect(await store.records.all(defineKind("version"))).toHaveLength(versions.length + 1);
    expect(await logOf(store)).toHaveLength(versions.length + 1);
  });

  test("goes on with a migration after SIGKILL in the middle of it, and rewrites each record once", async () => {
    const address = await fresh();
    await fillNotes(storeAt(address), 170);
    await kill(address, "upgrade", ":75,", "1");
    const newer = storeAt(address, NEXT_FORMAT);
    await expect(newer.ready()).rejects.toThrow("its upgrade has not finished. Run: weir store upgrade");
    await expect(storeAt(address).ready()).rejects.toThrow("it is from a newer release");
    expect(await newer.upgrade()).toEqual({ from: 1, to: 2 });
    expect(await newer.records.all(NOTES)).toEqual(
      Array.from({ length: 170 }, (_, n) => ({ n, rewritten: 1 })),
    );
  });

  // Users have stores like this one. Never edit format-1.jsonl, nor how `plant` lays it out.
  test("opens a store of format 1", async () => {
    const address = await fresh();
    const lines = readFileSync(new URL("format-1.jsonl", import.meta.url), "utf8")
      .trim()
      .split("\n");
    await plant(
      address,
      lines.map((line) => JSON.parse(line)),
    );
    const store = storeAt(address, {});
    expect((await store.upgrade()).from).toBe(1);

    const { contracts } = await loadCatalog(address);
    expect(contracts.map(({ name, version, status, team }) => [name, version, status, team])).toEqual([
      ["größe", "1.0.0", "draft", undefined],
      ["orders", "1.1.0", "active", "checkout"],
      ["orders", "1.0.0", "deprecated", "checkout"],
    ]);
    expect(contracts[1].judge({ id: 7 }).findings.map(({ message }) => message)).toEqual([
      "id must be a string, not an integer",
    ]);
    expect(contracts[2].definition.sunset).toBe("2099-01-01");
    expect((await store.directory.list("owners")).items).toEqual([
      { name: "checkout", contact: "#checkout" },
    ]);
    expect((await store.directory.list("domains")).items).toEqual([{ name: "sales" }]);
    const { items: reports } = await store.quality.reports({ contract: "orders" });
    expect(reports).toMatchObject([
      { route: "r", report: { messages: 10, violationRate: 0.1, topViolations: [{ path: "id", count: 1 }] } },
    ]);
    expect((await store.quality.breaches()).items).toMatchObject([
      { threshold: "max_violation_rate", endedAt: null },
    ]);

    await store.records.change((change) => store.violations.addTo(change, [sighting({ count: 2 })]));
    expect((await store.violations.list()).items).toMatchObject([
      { path: "id", count: 3, state: "acknowledged" },
    ]);
    const { bundle } = await store.contracts.version("orders", "1.1.0");
    expect(await publisherOn(store).publish({ bundle }, ADA)).toMatchObject({ outcome: "unchanged" });
    expect(await publisherOn(store).publish(orders("1.2.0", "id: integer"), ADA)).toMatchObject({
      reason: "incompatible",
    });
    expect(await store.log.append({ actor: "ada", action: "paused" })).toMatchObject({ number: 8 });
    expect((await logOf(store)).slice(2, 5)).toEqual([
      "ada published orders 1.0.0",
      "ada published orders 1.1.0",
      "ada deprecated orders 1.0.0",
    ]);
  });
}
