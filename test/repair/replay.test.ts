import { appendFileSync, existsSync, mkdirSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { WeirError } from "../../src/errors/weir-error.js";
import { listDeadLetters } from "../../src/repair/list.js";
import { ReplayRunning } from "../../src/repair/refusals.js";
import { replay } from "../../src/repair/replay.js";
import { replayResult } from "../../src/repair/results.js";
import { avro, framed, record } from "../registry/frames.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { message } from "../transport/stand-in-route.js";
import { COERCING, fakeSink, headersOf, LENIENT, numbers, plain, quoted, STRICT, stage } from "./stage.js";

/** The messages are rejected, and then `fixes` are added. */
async function incident(messages, fixes = [COERCING], setting = {}) {
  const staged = stage(setting);
  await staged.run(messages);
  fixes.forEach(staged.add);
  const sink = fakeSink();
  const ids = staged.folder.lines("dlq.jsonl").map((line) => JSON.parse(line).id);
  const again = async (options = {}, to = sink) => replay(await staged.queue(to), options);
  const append = (text) => appendFileSync(join(staged.folder.path, "dlq.jsonl"), text);
  return { ...staged, sink, ids, again, append };
}

test("delivers what passes now, once, and leaves the rest for a later fix", async () => {
  const { again, sink, add, queue } = await incident([...quoted(2), '{ "n": -1.0 }', "{"]);
  const first = replayResult.parse(await again());
  expect(first).toMatchObject({ total: 4, replayed: 2, changed: 2, still_failing: 2, stopped: false });
  expect(first.groups.map(({ values }) => `${values.version} ${values.code}`)).toEqual([
    "1.1.0 malformed",
    "1.1.0 minimum",
  ]);
  expect(await again()).toMatchObject({ total: 2, replayed: 0, passed_over: { replayed: 2 } });
  add(LENIENT);
  expect(await again()).toMatchObject({ replayed: 1, changed: 0, still_failing: 1 });
  expect(sink.texts()).toEqual([...plain(2), '{ "n": -1.0 }']);

  expect((await listDeadLetters(await queue())).dead_letters).toMatchObject([{ reason: "malformed" }]);
  const all = await listDeadLetters(await queue(), { includeReplayed: true });
  expect(all.dead_letters.filter(({ replayed }) => replayed)).toHaveLength(3);
  expect(await again({ includeReplayed: true })).toMatchObject({ replayed: 3 });
  expect(sink.stored.slice(3).map(({ id }) => id)).toEqual(sink.stored.slice(0, 3).map(({ id }) => id));
});

test("keeps the key, headers, timestamp and properties, whatever version the message pins", async () => {
  const headers = [
    ["a", Buffer.from([255])],
    ["weir-contract-version", "1.0.0"],
    ["a", null],
    ["weir-replayed", "old"],
  ];
  const rest = { key: Buffer.from([0, 200]), timestamp: 1234, properties: { routing_key: "k" } };
  const { again, sink, ids } = await incident([message('{"n":"1"}', { ...rest, headers }), '{"n":"2"}']);
  await again();
  const stamped = headers.with(1, ["weir-contract-version", "1.1.0"]).with(3, ["weir-replayed", ids[0]]);
  expect(sink.stored[0]).toMatchObject(message('{"n":1}', { ...rest, headers: stamped }));
  expect(headersOf(sink.stored[1])).toEqual([["weir-replayed", ids[1]]]);
});

test("overrules a version field and the route's default, and says so in the header", async () => {
  const route = { version_field: "v", default_version: "1.0.0" };
  const { again, sink } = await incident(['{"n":"1","v":"1.0.0"}', '{"n":2,"v":"9"}'], [COERCING], { route });
  await again();
  expect(sink.texts()).toEqual(['{"n":1,"v":"1.0.0"}', '{"n":2,"v":"9"}']);
  expect(headersOf(sink.stored[0])[0]).toEqual(["weir-contract-version", "1.1.0"]);
});

test("judges by a named version, and never by a draft that is not named", async () => {
  const { again, sink } = await incident(['{"n":-1}'], [COERCING, { ...LENIENT, status: "draft" }]);
  expect(await again()).toMatchObject({ replayed: 0 });
  await expect(again({ versions: ["3.0.0"] })).rejects.toThrow("It has: 1.2.0, 1.1.0, 1.0.0.");
  expect(await again({ versions: ["1.2.0"] })).toMatchObject({ replayed: 1 });
  expect(headersOf(sink.stored[0])[0]).toEqual(["weir-contract-version", "1.2.0"]);
});

test("chooses each message's contract by its type, inside its wrapper, and holds nothing back", async () => {
  const words = { name: "words", version: "1.0.0", fields: { w: "string" } };
  const event = (type, data) => JSON.stringify({ specversion: "1.0", id: "1", source: "s", type, data });
  const route = {
    envelope: "cloudevents",
    contract: { by: "field:type", map: { N: "numbers", W: "words" } },
  };
  const messages = [event("X", {}), event("N", { n: "1" }), event("W", { w: 1 })];
  const { queue, sink } = await incident(messages, [COERCING], { route, contracts: [STRICT, words] });
  const real = await queue(sink);
  const halting = {
    ...real,
    contracts: { ...real.contracts, policy: { ...real.contracts.policy, onViolation: "halt" } },
  };
  await expect(replay(halting, { versions: ["1.1.0"] })).rejects.toThrow("must be NAME@VERSION");
  expect(await replay(halting, { versions: ["numbers@1.1.0"] })).toMatchObject({
    replayed: 1,
    still_failing: 2,
  });
  expect(sink.texts()).toEqual([event("N", { n: 1 })]);
});

test("sends framed Avro byte for byte, and framed JSON with its frame", async () => {
  const registry = await startFakeRegistry();
  onTestFinished(registry.stop);
  const schema = record("N", { n: "int" });
  registry.register("a", { schema });
  registry.register("j", { schemaType: "JSON", schema: { type: "object" } });
  const binary = framed(1, avro(schema, { n: -1 }));
  const messages = [binary, framed(2, '{"n":"1"}'), framed(2, '{"m":2}')].map((value) => message(value));
  const { again, sink } = await incident(messages, [LENIENT], { schema_registry: { url: registry.url } });
  const unframing = { dryRun: true, patch: () => ({ n: 1 }) };
  expect(await again(unframing)).toMatchObject({ replayed: 2, patch_failed: 1 });
  await again({ patch: (value) => (value?.m ? { n: value.m } : undefined) });
  expect(sink.stored.map(({ value }) => value)).toEqual([binary, framed(2, '{"n":1}'), framed(2, '{"n":2}')]);
});

test("sends a tombstone once the route forwards it, and never takes a truncated dead letter for one", async () => {
  const { folder, append, queue, sink } = await incident([message(null, { key: "k" })], [], {
    route: { tombstones: "reject" },
  });
  append(`${JSON.stringify({ ...JSON.parse(folder.read("dlq.jsonl")), id: "cut", truncated: true })}\n`);
  const rejecting = await queue(sink);
  expect(await replay(rejecting)).toMatchObject({ replayed: 0, still_failing: 1, truncated: 1 });
  const { contracts } = await stage().queue();
  expect(await replay({ ...rejecting, contracts })).toMatchObject({ replayed: 1, truncated: 1 });
  expect(sink.stored).toMatchObject([{ value: null, key: Buffer.from("k") }]);
});

test("a patch repairs first, its result is checked, and its errors quote nothing", async () => {
  const texts = ['{"m":1,"big":9007199254740993}', '{"m":-2}', "n=3", '{"m":"secret"}', '{ "n": "5" }'];
  const { again, sink } = await incident(texts, [
    numbers("1.1.0", { type: ["integer", "string"], minimum: 0 }),
  ]);
  async function patch(value, { bytes }) {
    if (value === undefined) return Buffer.from(`{"n":${bytes.subarray(2)}}`);
    if (typeof value.m === "string") throw new RangeError(`\n    at ${value.m}:1:1`);
    if (value.m) value.n = value.m;
  }
  const result = await again({ patch });
  expect(result).toMatchObject({ replayed: 3, changed: 2, still_failing: 1, patch_failed: 1 });
  expect(result.warnings).toEqual([
    expect.stringMatching(/^the patch threw RangeError at replay.test.ts:\d+$/),
  ]);
  expect(sink.texts()).toEqual(['{"m":1,"big":9007199254740993,"n":1}', '{"n":3}', '{ "n": "5" }']);
});

test.each([
  [(value) => (value.n = 1), "returned a value of type number, and must"],
  [(value) => delete value.n, "returned a value of type boolean, and must"],
  [(value) => JSON.stringify(value), "returned a value of type string, and must"],
  [() => null, "returned null, and must"],
  [(value) => ({ n: 1, total: value.cents / 100 }), "put NaN into"],
  [() => ({ n: 1, at: [new Date("soon")] }), "put an invalid Date into"],
  [() => ({ n: 1, user: Promise.resolve("ada") }), "put a value of type Promise into"],
])(
  "a dead letter stays after the slip in %s, though the contract would take the result",
  async (patch, why) => {
    const { again, sink } = await incident(quoted(1), [{ ...COERCING, schema: { required: ["n"] } }]);
    expect(await again({ patch })).toMatchObject({
      patch_failed: 1,
      warnings: [expect.stringContaining(why)],
    });
    await again({ patch: () => ({ n: 1, at: new Date(0), gone: undefined }) });
    expect(sink.texts()).toEqual(['{"n":1,"at":"1970-01-01T00:00:00.000Z"}']);
  },
);

test("a whole dead letter is sent, though a truncated one of its message came first", async () => {
  const { again, sink, folder } = await incident(quoted(1));
  const [whole] = folder.lines("dlq.jsonl");
  const cut = JSON.stringify({ ...JSON.parse(whole), original_payload: null, truncated: true });
  folder.write("dlq.jsonl", `${cut}\n${whole}\n`);
  await again();
  expect(sink.texts()).toEqual(plain(1));
  expect(await again()).toMatchObject({ total: 0 });
});

test("a slow sink that failed once is not given up on while it confirms", async () => {
  const { again } = await incident(quoted(3));
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout"], shouldAdvanceTime: true });
  onTestFinished(() => vi.useRealTimers());
  let calls = 0;
  const slow = fakeSink(async () => {
    if (calls++ === 0) throw new WeirError("unavailable", "no");
    await vi.advanceTimersByTimeAsync(40_000);
  });
  expect(await again({}, slow)).toMatchObject({ replayed: 3, stopped: false });
});

test("a new table gets the contract's columns, as it would from the route", async () => {
  const fix = numbers("1.1.0", { coercion: "coerce_to_integer" }, { note: { type: "string" } });
  const { queue, folder } = await incident(quoted(1), [fix], { route: { to: "file:out.csv" } });
  await replay(await queue());
  expect(folder.lines("out.csv").map((line) => line.trim())).toEqual(["n,note", "0,"]);
});

test("a dry run sends nothing and makes no ledger", async () => {
  const { again, sink, folder } = await incident([...quoted(2), "{"]);
  expect(await again({ dryRun: true })).toMatchObject({
    dry_run: true,
    replayed: 2,
    changed: 2,
    still_failing: 1,
  });
  expect(sink.stored).toEqual([]);
  expect(existsSync(join(folder.path, "dlq.jsonl.replayed"))).toBe(false);
});

test("takes only what the filter asks for, and one of several copies", async () => {
  const { again, sink, folder, append, ids } = await incident(quoted(3));
  append(folder.read("dlq.jsonl"));
  expect(await again({ filter: { ids: [ids[1]] } })).toMatchObject({
    replayed: 1,
    passed_over: { duplicates: 1 },
  });
  await again();
  expect(sink.texts()).toEqual(['{"n":1}', '{"n":0}', '{"n":2}']);
});

test("what the sink refuses stays", async () => {
  const { again, sink } = await incident(quoted(3));
  const picky = fakeSink(({ value }) => (value.includes("1") ? "it is too odd" : undefined));
  expect(await again({}, picky)).toMatchObject({
    replayed: 2,
    refused: 1,
    groups: [{ values: { code: "rejected_by_sink" }, example: { errors: [{ actual: "it is too odd" }] } }],
  });
  await again();
  expect(sink.texts()).toEqual(['{"n":1}']);
});

test.each([
  ["needs a person", "permission_denied", /^no$/],
  ["stays down", "unavailable", /^gave up after 0.05s: no$/],
])(
  "a sink that %s ends the replay, and nothing that it confirmed is sent again",
  async (_name, code, text) => {
    const { again, sink } = await incident(["{", ...quoted(3)]);
    const failing = fakeSink(({ value }) => {
      if (value.includes("2")) throw new WeirError(code, "no");
    });
    await expect(again({ patienceMs: 50 }, failing)).rejects.toThrow(text);
    await again();
    expect([failing.texts(), sink.texts()]).toEqual([plain(2), ['{"n":2}']]);
  },
);

test("stops at the end that it saw, though its messages come back as dead letters", async () => {
  const { again, folder, append } = await incident(quoted(600));
  const letter = JSON.parse(folder.lines("dlq.jsonl")[0]);
  const feeding = fakeSink(({ value }) => append(`${JSON.stringify({ ...letter, id: `again ${value}` })}\n`));
  expect(await again({}, feeding)).toMatchObject({ total: 600, replayed: 600 });
  expect(folder.lines("dlq.jsonl")).toHaveLength(1200);
});

test("is held to its rate, reports progress, and can be stopped and run again", async () => {
  const { again, sink } = await incident(quoted(60));
  const stop = new AbortController();
  const counts = new Set();
  function onProgress({ replayed }) {
    counts.add(replayed);
    if (replayed === 30) stop.abort();
  }
  const start = performance.now();
  expect(await again({ rate: 100, onProgress, signal: stop.signal })).toMatchObject({
    stopped: true,
    replayed: 30,
  });
  expect(performance.now() - start).toBeGreaterThanOrEqual(195);
  expect([...counts]).toEqual([0, 10, 20, 30]);
  await again();
  expect(sink.texts()).toEqual(plain(60));
});

test("a second replay is refused while one runs", async () => {
  const { again, sink } = await incident(quoted(3));
  let second;
  const slow = fakeSink(async () => {
    second ??= await again().catch((error) => error);
  });
  await again({}, slow);
  expect(second).toBeInstanceOf(ReplayRunning);
  expect([slow.texts(), sink.texts()]).toEqual([plain(3), []]);
});

test("sends nothing if it cannot keep a ledger, or into its own queue", async () => {
  const { again, sink, folder, queue } = await incident(quoted(1));
  const real = await queue();
  await expect(replay({ ...real, to: { endpoint: real.endpoint } })).rejects.toThrow(
    "is the dead-letter queue itself",
  );
  mkdirSync(join(folder.path, "dlq.jsonl.replayed"));
  await expect(again()).rejects.toThrow("dlq.jsonl.replayed: it is a folder");
  expect(sink.stored).toEqual([]);
});

test("rows of a CSV file come back from a table of dead letters, and their cells are never shown", async () => {
  const marked = (version, n) => numbers(version, n, { name: { type: "string", pii: true } });
  const route = { from: "file:in.csv", to: "file:out.jsonl", dlq: "file:dlq.csv" };
  const { folder, run, add, queue } = stage({ route, contracts: [marked("1.0.0", { minimum: 0 })] });
  folder.write("in.csv", "n,name\n-1,lovelace\n2,babbage\nx,lovelace\n");
  await run();
  expect(JSON.stringify(await listDeadLetters(await queue()))).not.toContain("lovelace");
  add(marked("1.1.0"));
  expect(await replay(await queue())).toMatchObject({ total: 2, replayed: 1, still_failing: 1 });
  expect(folder.lines("out.jsonl")).toEqual(['{"n":2,"name":"babbage"}', '{"n":-1,"name":"lovelace"}']);
});
