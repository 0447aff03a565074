import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { folderWith } from "../../test/weir.js";
import { IdSet } from "./id-set.js";
import { Ledger } from "./ledger.js";
import { ReplayRunning } from "./refusals.js";
import { fileJournal } from "./systems/file.js";

const NEVER = new AbortController().signal;

/** Every later release must read this. */
const FORMAT_1 = `{"weir":1,"replay":"r1","state":"running"}
{"weir":1,"id":"a","replayed":"2026-01-05T10:00:00.000Z"}
{"weir":1,"replay":"r1","state":"ended"}
`;

function ledgerIn(folder, leaseMs, wrap = (journal) => journal) {
  const ids = new IdSet();
  const ledger = new Ledger(wrap(fileJournal(join(folder.path, "ledger"), "file:ledger")), ids, leaseMs);
  onTestFinished(() => ledger.close());
  let waited = false;
  const claim = async () => {
    await ledger.claim("q", NEVER, () => {
      waited = true;
    });
    return waited;
  };
  return { ids, ledger, claim };
}

test("format 1 is what is written, and read", async () => {
  const folder = folderWith({ ledger: FORMAT_1 });
  const { ledger, ids, claim } = ledgerIn(folder);
  expect(await claim()).toBe(false);
  expect([ids.has("a"), ids.has("b")]).toEqual([true, false]);
  await ledger.record(["a"]);
  await ledger.close();
  const written = folder
    .read("ledger")
    .replace(/[\da-f-]{36}/g, "r1")
    .replace(/"\d{4}-[^"]+Z"/g, '"2026-01-05T10:00:00.000Z"');
  expect([...new Set(written.split("\n").slice(3))].join("\n")).toBe(FORMAT_1);
});

test("a later format is refused", async () => {
  const { ledger } = ledgerIn(folderWith({ ledger: '{"weir":2,"ids":["a"]}\n' }));
  await expect(ledger.read()).rejects.toThrow("the ledger file:ledger is in format 2");
});

test("half a line from a crash costs only itself, and an editor's changes cost nothing", async () => {
  const folder = folderWith({ ledger: '\uFEFF{"weir":1,"id":"a"}\r\n{"weir":1,"id":"b' });
  await ledgerIn(folder).ledger.record(["c"]);
  folder.write("ledger", folder.read("ledger").trimEnd());
  const { ledger, ids } = ledgerIn(folder);
  await ledger.read();
  expect([...["a", "b", "c"].map((id) => ids.has(id)), ledger.unreadable]).toEqual([true, false, true, 1]);
});

test("of replays that start together, one runs", async () => {
  const folder = folderWith();
  const results = await Promise.allSettled([1, 2, 3].map(() => ledgerIn(folder, 3000).claim()));
  expect(results.map(({ reason }) => reason?.constructor.name ?? "runs").sort()).toEqual([
    "ReplayRunning",
    "ReplayRunning",
    "runs",
  ]);
});

test("a replay that falls silent is taken over, and stops when it wakes", async () => {
  const folder = folderWith();
  let isFrozen = false;
  const first = ledgerIn(folder, 200, (journal) => ({
    ...journal,
    append: (entries) => (isFrozen ? Promise.reject(new Error("frozen")) : journal.append(entries)),
  }));
  await first.claim();
  await first.ledger.record(["a"]);
  isFrozen = true;
  const second = ledgerIn(folder, 200);
  expect(await second.claim()).toBe(true);
  expect(second.ids.has("a")).toBe(true);
  isFrozen = false;
  await expect(first.ledger.checkClaim("q")).rejects.toBeInstanceOf(ReplayRunning);
  await second.ledger.checkClaim("q");
});
