// What files and objects both promise. `createFolder()` makes an empty folder or prefix, with `at(name)` for a
// target in it, the `connection`, and an independent `put(name, content)`, `get(name)` and `names()`.

import { gunzipSync, gzipSync } from "node:zlib";
import { parquetReadObjects } from "hyparquet";
import { describe, expect, test } from "vitest";
import {
  commitAll,
  createPort,
  message,
  NEVER,
  numbered,
  openPort,
  take,
  textsOf,
  wire,
  write,
} from "./stand-in-route.js";
import { sinkSuite, sourceSuite } from "./suite.js";

export const STAMP = "\\d{8}T\\d{9}Z-[0-9a-f]{12}";

export function memoryWatermark(mark) {
  const kept = {
    mark,
    read: async () => kept.mark,
    advance: async (next) => void Object.assign(kept, { mark: next }),
  };
  return kept;
}

export async function messagesIn(name, bytes) {
  if (name.endsWith(".parquet")) {
    const rows = await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
    const text = (value) => (typeof value === "bigint" ? value : JSON.stringify(value));
    return rows.map((row) =>
      message(`{${Object.entries(row).map(([key, value]) => `"${key}":${text(value)}`)}}`),
    );
  }
  const lines = String(name.endsWith(".gz") ? gunzipSync(bytes) : bytes).split("\n");
  return lines.slice(0, -1).map((line) => message(line));
}

export function storageSuite(transport, createFolder) {
  const placeIn = (folder, name, more) => ({
    target: folder.at(name),
    connection: folder.connection,
    ...more,
  });
  const sinkIn = (folder, name, context, sinkOptions) =>
    openPort(transport, context?.role ?? "to", placeIn(folder, name, { sinkOptions }), context);
  const sourceIn = (folder, name, watermark) =>
    openPort(transport, "from", placeIn(folder, name, { sourceOptions: { incremental: !!watermark } }), {
      watermark,
    });
  const readFrom = async (...args) => textsOf(await take(await sourceIn(...args)));

  async function folderOf(files) {
    const folder = await createFolder();
    await Promise.all(Object.entries(files).map(([name, content]) => folder.put(name, content)));
    return folder;
  }

  async function run(folder, name, texts, context = { extent: "whole" }, options = undefined) {
    const sink = await sinkIn(folder, name, context, options);
    for (const text of texts) await write(sink, [message(text)]);
    await sink.publish?.();
    await sink.close();
  }

  const fixtureFor = (name, can, context) => ({
    transport,
    can: { stores: true, ...can },
    async createPlace() {
      const folder = await createFolder();
      let puts = 0;
      return placeIn(folder, name, {
        context,
        put: (messages) => folder.put(`${puts++}.jsonl`, messages.map(({ value }) => `${value}\n`).join("")),
        async read() {
          const all = (await folder.names()).map(async (each) => messagesIn(each, await folder.get(each)));
          return (await Promise.all(all)).flat();
        },
      });
    },
  });

  describe("a glob", () => sourceSuite(fixtureFor("*.jsonl")));
  describe("parts", () => sinkSuite(fixtureFor("part-*.jsonl.gz")));
  describe("a staged run", () =>
    sinkSuite(fixtureFor("all.parquet", { reencodes: true, stages: true }, { extent: "whole" })));

  test("inputs of any format come in the order of their names, each as an origin", async () => {
    const folder = await folderOf({
      "b/2.csv": "n,m\n2,x\n",
      "a.json": '[{"n":0}]',
      "b/1.jsonl.gz": gzipSync('{"n":1}\n'),
      "b/_SUCCESS": "-",
      ".hidden/x.jsonl": "-",
      "b/empty.jsonl": "",
    });
    await run(folder, "c.parquet", ['{"n":3}']);
    const source = await sourceIn(folder, "");
    const seen = [];
    for (let batch = await source.next(NEVER); batch; batch = await source.next(NEVER)) {
      seen.push([batch.origin.address, batch.messages[0].position.line, ...textsOf(batch.messages)]);
      await commitAll(batch);
    }
    const address = (name) => `${transport.scheme}:${folder.at(name)}`;
    expect(seen).toEqual([
      [address("a.json"), 1, '{"n":0}'],
      [address("b/1.jsonl.gz"), 1, '{"n":1}'],
      [address("b/2.csv"), 2, '{"n":2,"m":"x"}'],
      [address("c.parquet"), 1, '{"n":3}'],
    ]);
  });

  test("names are taken as they are, and one that exists comes before a glob", async () => {
    const odd = [
      "a b+c.jsonl",
      "100%25 %.jsonl",
      "é😀&<#.jsonl",
      "x[1].jsonl",
      "x1.jsonl",
      "y (1)/z.jsonl",
      "y 1/z.jsonl",
    ];
    const folder = await folderOf(Object.fromEntries(odd.map((name) => [name, JSON.stringify({ name })])));
    const namesAt = async (glob) => (await readFrom(folder, glob)).map((text) => JSON.parse(text).name);
    expect(await namesAt("**/*.jsonl")).toEqual(odd.toSorted());
    for (const name of odd.slice(0, 4)) expect(await namesAt(name)).toEqual([name]);
    expect(await namesAt("* (1)/*.jsonl")).toEqual(["y (1)/z.jsonl"]);
    expect(await namesAt("{a*+c,x?}.jsonl")).toEqual(["a b+c.jsonl", "x1.jsonl"]);
  });

  test("no match is an error, except in an incremental run", async () => {
    const folder = await folderOf({ "a.csv": "" });
    await expect(sourceIn(folder, "*.jsonl")).rejects.toMatchObject({
      code: "not_found",
      message: expect.stringMatching(/^no (file|object) matches .*\/\*\.jsonl$/),
    });
    expect(await readFrom(folder, "none/*.jsonl", memoryWatermark())).toEqual([]);
  });

  test("an incremental run takes what is new or changed, whatever its name", async () => {
    const folder = await folderOf({ "m.jsonl": "1", "n.jsonl": "2" });
    const watermark = memoryWatermark();
    const again = () => readFrom(folder, "*.jsonl", watermark);
    expect(await again()).toEqual(["1", "2"]);
    expect(await again()).toEqual([]);
    await Promise.all([folder.put("a.jsonl", "3"), folder.put("m.jsonl", "4"), folder.put("n.jsonl", "2")]);
    expect(await again()).toEqual(["3", "4"]);
    await folder.put("m.jsonl", "1");
    expect(await again()).toEqual(["1"]);
  });

  test("the watermark takes in an input only when all of it is committed", async () => {
    const folder = await folderOf({ "a.jsonl": "1\n", "b.jsonl": "2\n3\n" });
    const watermark = memoryWatermark();
    const source = await sourceIn(folder, "*.jsonl", watermark);
    const first = await source.next(NEVER);
    expect(watermark.mark).toBeUndefined();
    await commitAll(first);
    await (await source.next(NEVER)).begin().commit([{}]);
    await source.close();
    expect(await readFrom(folder, "*.jsonl", watermark)).toEqual(["2", "3"]);
  });

  test("deliveries that overlap share a part, and parts sort by time", async () => {
    const folder = await createFolder();
    const sink = await sinkIn(folder, "new/");
    await Promise.all(numbered(3).map((each) => write(sink, [each])));
    await write(sink, numbered(1, 3));
    const named = expect.stringMatching(new RegExp(`^new/${STAMP}\\.jsonl$`));
    expect(await folder.names()).toEqual([named, named]);
    expect(await readFrom(folder, "new/")).toEqual(textsOf(numbered(4)));
  });

  test("a run gives one table, with a column for a field that came late", async () => {
    const folder = await createFolder();
    await run(folder, "out-*.tsv.gz", ['{"a":"x\\ny"}', "7", '{"b":{"c":9007199254740993}}']);
    const [name, ...others] = await folder.names();
    expect([String(gunzipSync(await folder.get(name))), others]).toEqual([
      'a\tb.c\n"x\ny"\t\n\t9007199254740993\n',
      [],
    ]);
  });

  test("a whole run replaces its target, even with nothing, but not unless it ends", async () => {
    const folder = await folderOf({ "out.jsonl": "1\n" });
    const sink = await sinkIn(folder, "out.jsonl", { extent: "whole" }, { replace: true });
    await write(sink, numbered(1));
    await sink.close();
    expect([await folder.names(), await readFrom(folder, "out.jsonl")]).toEqual([["out.jsonl"], ["1"]]);
    for (const texts of [["2"], []]) {
      await run(folder, "out.jsonl", texts, { extent: "whole" }, { replace: true });
      expect([await folder.names(), await readFrom(folder, "out.jsonl")]).toEqual([["out.jsonl"], texts]);
    }
  });

  test.each([
    ["a stream", {}, { replace: true }],
    ["a pipe", { extent: "once" }],
    ["an incremental run", { extent: "incremental" }, { replace: true }],
    ["dead letters", { extent: "whole", role: "dlq" }],
    ["replace: false", { extent: "whole" }, { replace: false }],
  ])("%s: a part is put beside what is there", async (_name, context, options) => {
    const folder = await folderOf({ "out.jsonl.gz": gzipSync("1\n") });
    await run(folder, "out.jsonl.gz", ["2"], context, options);
    await run(folder, "out.jsonl.gz", [], context, options);
    expect(await folder.names()).toEqual([
      expect.stringMatching(new RegExp(`^out-${STAMP}\\.jsonl\\.gz$`)),
      "out.jsonl.gz",
    ]);
    expect(await readFrom(folder, "out*.jsonl.gz")).toEqual(["2", "1"]);
  });

  test.each([
    ["in/*.csv", "in/**/*.csv", true],
    ["in/all.parquet", "in/all-*", true],
    ["in/a/b.csv", "in/", true],
    ["in/", "in/*.jsonl", true],
    ["in/x.csv", "in/{x,y}.csv", true],
    ["in/*.jsonl", "in/*.csv", false],
    ["in/out/x.csv", "in/*.csv", false],
    ["input/x.csv", "in/**", false],
  ])("whether a sink at %s feeds a source at %s: %s", async (to, from, feeds) => {
    const folder = await createFolder();
    const [sink, source] = [
      wire(transport, "to", placeIn(folder, to)),
      wire(transport, "from", placeIn(folder, from)),
    ];
    expect(transport.feeds(sink.endpoint, source.endpoint, ".")).toBe(feeds);
  });

  test("weir doctor counts the matches, and writes nothing", async () => {
    const folder = await folderOf({ "a.csv": "a", "b.csv": "b" });
    const diagnose = async (role, name) => {
      const { side, endpoint, context } = wire(transport, role, placeIn(folder, name));
      return (await side.diagnose(endpoint, context))
        .map(({ status, message }) => `${status} ${message}`)
        .join();
    };
    expect(await diagnose("from", "*.csv")).toMatch(/^ok can read .*: 2 (files|objects)$/);
    expect(await diagnose("from", "*.tsv")).toMatch(/^failed no /);
    expect(await diagnose("to", "new/deep/*.parquet")).toMatch(/^ok /);
    expect(await folder.names()).toEqual(["a.csv", "b.csv"]);
  });

  test("a damaged or later watermark stops the run", async () => {
    const place = placeIn(await createFolder(), "*.csv", { sourceOptions: { incremental: true } });
    const source = await createPort(transport, "from", place, {
      watermark: memoryWatermark('{"weir":2,"delivered":""}'),
    });
    await expect(source.open()).rejects.toThrow("is damaged, or needs a later release of Weir");
  });
}
