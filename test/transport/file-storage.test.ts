import { hash } from "node:crypto";
import {
  appendFileSync,
  chmodSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { parquetReadObjects } from "hyparquet";
import { describe, expect, test } from "vitest";
import { fileTransport } from "../../src/transport/file/index.js";
import { putFile } from "../../src/transport/file/put.js";
import { Delivered } from "../../src/transport/storage/delivered.js";
import { PartNames } from "../../src/transport/storage/names.js";
import { contractWith, validate } from "../files/validate.js";
import { folderWith } from "../weir.js";
import {
  commitAll,
  deliveryOf,
  message,
  NEVER,
  numbered,
  openPort,
  take,
  textsOf,
  wire,
  write,
} from "./stand-in-route.js";
import { memoryWatermark, storageSuite } from "./storage-suite.js";

const filesIn = (path) =>
  readdirSync(path, { recursive: true })
    .filter((name) => statSync(join(path, name)).isFile())
    .sort();

describe("files", () => {
  storageSuite(fileTransport, async () => {
    const { path, write: put } = folderWith();
    return {
      at: (name) => `${path}/${name}`,
      put: async (name, content) => put(name, content),
      get: async (name) => readFileSync(join(path, name)),
      names: async () => filesIn(path),
    };
  });
});

const open = (role, folder, target, options, context) =>
  openPort(
    fileTransport,
    role,
    { target, sourceOptions: options, sinkOptions: options },
    { folder: folder.path, ...context },
  );
const read = async (...args) => textsOf(await take(await open("from", ...args)));

test("equal times, an older time, and a change that keeps size and time are all seen", async () => {
  const folder = folderWith();
  const watermark = memoryWatermark();
  async function after(name, content, time) {
    folder.write(name, content);
    utimesSync(join(folder.path, name), time, time);
    return read(folder, "*.jsonl", { incremental: true }, { watermark });
  }
  expect(await after("b.jsonl", "1", 1000)).toEqual(["1"]);
  expect(await after("a.jsonl", "2", 1000)).toEqual(["2"]);
  expect(await after("c.jsonl", "3", 5)).toEqual(["3"]);
  expect(await after("b.jsonl", "4", 1000)).toEqual(["4"]);
  expect(await after("b.jsonl", "4", 2000)).toEqual([]);
});

test("the stored forms of a mark and of a part's name", async () => {
  const watermark = memoryWatermark();
  await (await Delivered.read(watermark, "", [])).add("a", "b", "c");
  expect(watermark.mark).toBe('{"weir":1,"count":1,"delivered":"ypeBEsobvcr6wjPiPoFgA5Ln0sA6lQ"}');
  const names = new PartNames("out/x.csv.gz");
  expect(
    [names.next(1_767_607_201_250), names.next(0)].map((name) => name.replace(/[\da-f]{12}/, "…")),
  ).toEqual(["out/x-20260105T100001250Z-….csv.gz", "out/x-20260105T100001251Z-….csv.gz"]);
});

test("a mark keeps all that is there, and the newest 10,000 that are gone", async () => {
  const short = (text, length) => hash("sha256", text, "base64url").slice(0, length);
  const entries = Array.from({ length: 10_003 }, (_, at) => ({ name: `${at}`, version: "v" }));
  const delivered = entries.map(({ name }) => short(name, 14) + short("v", 8).repeat(2)).join("");
  const kept = await Delivered.read(memoryWatermark(JSON.stringify({ weir: 1, delivered })), "", [
    entries[0],
  ]);
  expect(entries.filter((entry) => !kept.hasVersion(entry)).map(({ name }) => name)).toEqual(["1", "2"]);
});

test("a file that changes while it is read ends the run, and is not marked", async () => {
  const folder = folderWith({ "a.jsonl": `"${"x".repeat(1000)}"\n`.repeat(600) });
  const watermark = memoryWatermark();
  const source = await open("from", folder, "*.jsonl", { incremental: true }, { watermark });
  await commitAll(await source.next(NEVER));
  appendFileSync(join(folder.path, "a.jsonl"), "1\n");
  await expect(take(source)).rejects.toThrow("a.jsonl changed while Weir read it");
  expect(watermark.mark).toBeUndefined();
});

test("a folder is meant by its name, and links are followed but not in a circle", async () => {
  const folder = folderWith({ "{in}[0-9]/a.jsonl": "1", "other/b.jsonl": "2" });
  symlinkSync("../other", join(folder.path, "{in}[0-9]/link"));
  symlinkSync(".", join(folder.path, "{in}[0-9]/self"));
  expect(await read(folder, "./{in}[0-9]/**/*.jsonl")).toEqual(["1", "2"]);
});

test("a text file is appended to, in folders that are made for it", async () => {
  const folder = folderWith();
  for (const text of ["1", "2"])
    await write(await open("to", folder, "a/b/out.jsonl", {}, { extent: "whole" }), [message(text)]);
  const sink = await open("to", folder, "a/b/out.jsonl", { replace: true }, { extent: "incremental" });
  await write(sink, [message("3")]);
  expect(folder.lines("a/b/out.jsonl")).toEqual(["1", "2", "3"]);
  expect(sink.seen.warnings).toEqual([expect.stringContaining("is added to and not replaced")]);
});

test("a replaced file keeps its mode and its link, and stays as it was if the write fails", async () => {
  const folder = folderWith({ "real.jsonl": "old" });
  const link = join(folder.path, "link.jsonl");
  chmodSync(join(folder.path, "real.jsonl"), 0o640);
  symlinkSync("real.jsonl", link);
  async function* content(fails) {
    yield Buffer.from("new");
    if (fails) throw new Error("cut");
  }
  await expect(putFile(link, content(true))).rejects.toThrow("cut");
  expect([filesIn(folder.path), folder.read("real.jsonl")]).toEqual([["link.jsonl", "real.jsonl"], "old"]);
  await putFile(link, content(false));
  expect([folder.read("real.jsonl"), statSync(link).mode & 0o777]).toEqual(["new", 0o640]);
});

test("what a killed run left is deleted once it is stale, and nothing else is", async () => {
  const [stale, fresh] = ["0", "1"].map((digit) => `.weir-${digit.repeat(36)}.tmp`);
  const folder = folderWith({ [stale]: "", [fresh]: "", ".theirs.tmp": "" });
  for (const name of [stale, ".theirs.tmp"]) utimesSync(join(folder.path, name), 1000, 1000);
  await open("to", folder, "*.jsonl");
  expect(filesIn(folder.path)).toEqual([".theirs.tmp", fresh]);
});

test("a part that cannot be written confirms nothing, and the sink goes on", async () => {
  const folder = folderWith();
  const sink = await open("to", folder, "out/*.jsonl");
  rmSync(join(folder.path, "out"), { recursive: true });
  folder.write("out", "a file");
  const delivery = deliveryOf(numbered(1));
  await expect(sink.write(delivery)).rejects.toThrow("part of its path is not a folder");
  expect(delivery.answers).toEqual([[]]);
  rmSync(join(folder.path, "out"));
  await write(sink, numbered(1));
  expect(await read(folder, "out/*.jsonl")).toEqual(textsOf(numbered(1)));
});

test("with part_interval, a small delivery waits for company", async () => {
  const folder = folderWith();
  const sink = await open("to", folder, "*.jsonl", { part_interval: "1m" });
  await write(sink, numbered(1));
  const small = write(sink, numbered(1, 1));
  expect(await read(folder, "*.jsonl")).toHaveLength(1);
  await write(sink, [message(`"${"x".repeat(300_000)}"`)]);
  expect([await small, filesIn(folder.path).length]).toEqual([["confirmed"], 2]);
});

test("with part_interval, a backlog does not wait", async () => {
  const sink = await open("to", folderWith(), "*.jsonl", { part_interval: "1m" });
  const options = { signal: AbortSignal.timeout(30_000) };
  for (const text of ["1", "2", "3"])
    expect(await write(sink, [message(text, { timestamp: Date.now() - 121_000 })], options)).toEqual([
      "confirmed",
    ]);
  expect(() => fileTransport.sink.options.parse({ part_interval: "10m" })).toThrow("must be at most 1m");
});

test("what a glob cannot read is neither passed over nor taken for an outage", async ({ skip }) => {
  const folder = folderWith({ "circle/a.csv": "", "latin/a.csv": "" });
  const refusal = (text) => ({ retryable: false, message: text });
  symlinkSync("self.csv", join(folder.path, "circle/self.csv"));
  await expect(read(folder, "circle/*.csv")).rejects.toMatchObject(
    refusal("cannot read circle/self.csv: its links lead in a circle"),
  );
  await expect(read(folder, "latin")).rejects.toMatchObject(
    refusal("cannot read latin: it is a folder. Name its files, as latin/*"),
  );
  if (process.platform !== "linux") skip();
  const name = Buffer.concat([Buffer.from(folder.path), Buffer.from("/latin/März.csv", "latin1")]);
  writeFileSync(name, "");
  await expect(read(folder, "latin/*.csv").finally(() => rmSync(name))).rejects.toMatchObject(
    refusal("cannot read latin/M\ufffdrz.csv: its name is not UTF-8. Rename it"),
  );
});

test("weir validate writes Parquet and gzip", async () => {
  const contract = contractWith("{ id: integer }");
  const { folder, status } = await validate(contract, "id\n9007199254740993\nx\n", {
    to: "ok.parquet",
    dlq: "bad.jsonl.gz",
  });
  const bytes = (name) => readFileSync(join(folder.path, name));
  const rows = await parquetReadObjects({ file: new Uint8Array(bytes("ok.parquet")).buffer });
  expect([status, rows]).toEqual([1, [{ id: 9007199254740993n }]]);
  expect(JSON.parse(String(gunzipSync(bytes("bad.jsonl.gz")))).original_payload).toBe('{"id":"x"}');
});

test.each([
  ["from", "*.csv", { follow: true }, "follow takes one file"],
  ["from", "-", { incremental: true }, "incremental is for whole files"],
  ["to", "*/x.csv", {}, "a sink takes one *"],
  ["to", "x.parquet.gz", {}, "Weir writes JSON Lines"],
  ["to", "*.csv", { replace: true }, "replace needs the name of one file"],
  ["dlq", "*.csv", { part_interval: "5s" }, "Leave out part_interval"],
  ["dlq", "x.csv", { replace: true }, "dead letters are never replaced"],
])("%s: %s with %j is refused", (role, target, options, cause) => {
  const { side, endpoint, context } = wire(fileTransport, role, {
    target,
    sourceOptions: options,
    sinkOptions: options,
  });
  expect(side.refusal(endpoint, context)).toContain(cause);
});
