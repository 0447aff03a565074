import { appendFileSync, existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { MAX_GROUPS } from "../../src/repair/groups.js";
import { findDeadLetter, listDeadLetters } from "../../src/repair/list.js";
import { page, summary } from "../../src/repair/results.js";
import { summarize } from "../../src/repair/summary.js";
import { stringifyJson } from "../../src/value/stringify.js";
import { avro, record } from "../registry/frames.js";
import { message } from "../transport/stand-in-route.js";
import { numbers, quoted, STRICT, stage } from "./stage.js";

const TRACE = "4bf92f3577b34da6a3ce929d0e0e4736";
const rows = ({ groups }) => groups.map(({ values, count }) => [count, ...Object.values(values)]);

async function queueWith(messages, setting = {}) {
  const staged = stage(setting);
  await staged.run(messages);
  return { ...staged, read: await staged.queue() };
}

/** Gives the dead letters times one second apart. */
function spreadInTime({ folder }) {
  const timed = folder
    .lines("dlq.jsonl")
    .map((line, at) => ({ ...JSON.parse(line), timestamp: new Date(at * 1000) }));
  folder.write("dlq.jsonl", timed.map((each) => `${JSON.stringify(each)}\n`).join(""));
}

describe("a summary", () => {
  const contract = numbers(
    "1.0.0",
    {},
    { items: { items: { type: "string" } }, prices: { additionalProperties: { type: "number" } } },
    {
      rules: [
        { name: "small", sql: "n < 10" },
        { name: "even", sql: "n % 2 = 0", severity: "warning" },
      ],
    },
  );

  test("groups by cause, counts a dead letter once in each, and leaves warnings out", async () => {
    const texts = [
      '{"n":"1"}',
      '{"n":"2","items":[1,2]}',
      '{"n":"3"}',
      '{"n":11,"prices":{"a":"","b":""}}',
      "{",
    ];
    const staged = await queueWith(texts, { contracts: [contract] });
    spreadInTime(staged);
    const result = summary.parse(await summarize(staged.read));
    expect(rows(result)).toEqual([
      [3, "numbers", "1.0.0", "n", "type", null],
      [1, "numbers", "1.0.0", "$", "malformed", null],
      [1, "numbers", "1.0.0", "items[]", "type", null],
      [1, "numbers", "1.0.0", "n", "rule", "small"],
      [1, "numbers", "1.0.0", "prices.*", "type", null],
    ]);
    expect(result).toMatchObject({ total: 5, approximate: false });
    expect(result.groups[0]).toMatchObject({
      share: 0.6,
      first_seen: "1970-01-01T00:00:00.000Z",
      last_seen: "1970-01-01T00:00:02.000Z",
      example: { payload: { n: "1" } },
    });
  });

  test("groups by a header, and refuses what it cannot group by", async () => {
    const from = (producer) => message("{}", { headers: [["producer", producer]] });
    const { read } = await queueWith([from("app"), from("web"), from("app"), "{}"]);
    expect(rows(await summarize(read, { by: ["header:producer", "reason"] }))).toEqual([
      [2, "app", "violation"],
      [1, "web", "violation"],
      [1, null, "violation"],
    ]);
    await expect(summarize(read, { by: ["paht"] })).rejects.toThrow('Did you mean "path"?');
  });

  test("keeps a bounded number of groups, and still finds a large one that comes late", async () => {
    const from = (producer) => message("{}", { headers: [["producer", producer]] });
    const noise = (first) => Array.from({ length: MAX_GROUPS }, (_, n) => from(`p${first + n}`));
    const { read } = await queueWith([...noise(0), ...Array(30).fill(from("late")), ...noise(MAX_GROUPS)]);
    const result = await summarize(read, { by: ["header:producer"] });
    expect(result).toMatchObject({ total: 2 * MAX_GROUPS + 30, approximate: true });
    expect(result.groups.length).toBeLessThanOrEqual(MAX_GROUPS);
    expect(rows(result)[0]).toEqual([30, "late"]);
  });

  test("counts what is no dead letter of the route, tells of damaged ones, and changes nothing", async () => {
    const { folder, read } = await queueWith(quoted(2));
    const [first] = folder.lines("dlq.jsonl");
    const like = (change) => JSON.stringify({ ...JSON.parse(first), ...change });
    const foreign = ["text", '{"n":1}', "[]", like({ errors: 7 }), like({ weir: 2 })];
    const notUtf8 = like({ id: "saved again", original_payload: '"é"' });
    const more = [...foreign, first, like({ id: "other", route: "other" }), notUtf8, first.slice(0, 50)];
    appendFileSync(join(folder.path, "dlq.jsonl"), more.join("\n"), "latin1");
    const before = folder.read("dlq.jsonl");
    expect(await summarize(read)).toMatchObject({
      total: 2,
      passed_over: { foreign: 7, duplicates: 1, other_routes: 1, replayed: 0, filtered: 0 },
      warnings: [
        "some dead letters need a later release of Weir",
        "3 of the foreign messages are damaged dead letters, which no replay can deliver, starting at line 6",
      ],
    });
    expect(folder.read("dlq.jsonl")).toBe(before);
    expect(existsSync(join(folder.path, "dlq.jsonl.replayed"))).toBe(false);
  });

  test("stops when it is told to, and names a queue that cannot be read", async () => {
    const { read } = await queueWith(quoted(1));
    await expect(summarize(read, { signal: AbortSignal.abort("gone") })).rejects.toBe("gone");
    await expect(summarize(await stage().queue())).rejects.toThrow(
      "cannot read dlq.jsonl: there is no such file",
    );
    const http = await stage({ route: { dlq: "http://127.0.0.1:1/dead" } }).queue();
    await expect(summarize(http)).rejects.toThrow(
      "dead letters cannot be read back from http://127.0.0.1:1/dead",
    );
  });
});

describe("a list", () => {
  test("filters", async () => {
    const contract = numbers(
      "1.0.0",
      {},
      { items: { items: { required: ["sku"] } } },
      {
        rules: [{ name: "small", sql: "n < 10" }],
      },
    );
    const staged = await queueWith(
      [
        message('{"n":"0"}', { key: "a" }),
        message('{"n":1,"items":[{"sku":1},{}]}', {
          headers: [["traceparent", `00-${TRACE}-00f067aa0ba902b7-01`]],
        }),
        message('{"n":20}', { key: Buffer.from([255]), headers: [["producer", "app"]] }),
        "{",
      ],
      { contracts: [contract] },
    );
    spreadInTime(staged);
    for (const [filter, offsets] of [
      [{}, "3210"],
      [{ since: 1000, until: 3000 }, "21"],
      [{ path: "n" }, "20"],
      [{ path: "items" }, "1"],
      [{ path: "items[].sku" }, "1"],
      [{ path: "items[0].sku" }, ""],
      [{ path: "$" }, "3"],
      [{ path: "n", code: "type" }, "0"],
      [{ rule: "small" }, "2"],
      [{ reason: "malformed" }, "3"],
      [{ key: "a" }, "0"],
      [{ key: "base64:/w==" }, "2"],
      [{ traceId: TRACE.toUpperCase() }, "1"],
      [{ headers: [["producer", "app"]] }, "2"],
      [{ contract: "numbers@1.0.0" }, "3210"],
      [{ contract: "numbers@2.0.0" }, ""],
    ]) {
      const { dead_letters, passed_over } = await listDeadLetters(staged.read, { filter });
      expect(dead_letters.map(({ source }) => source.offset).join(""), JSON.stringify(filter)).toBe(offsets);
      expect(passed_over.filtered).toBe(4 - offsets.length);
    }
    await expect(listDeadLetters(staged.read, { filter: { path: "a..b" } })).rejects.toThrow("is not a path");
  });

  test("gives each dead letter on one page, while the queue grows, and finds one by its id", async () => {
    const { read, run } = await queueWith(quoted(7));
    const pages = [page.parse(await listDeadLetters(read, { limit: 3 }))];
    await run(["{"]);
    while (pages.at(-1).next)
      pages.push(await listDeadLetters(read, { limit: 3, cursor: pages.at(-1).next }));
    const all = pages
      .flatMap(({ dead_letters }) => dead_letters)
      .filter(({ reason }) => reason === "violation");
    expect(all.map(({ payload }) => payload.n)).toEqual([..."6543210"]);
    expect(await findDeadLetter(read, all[4].id)).toEqual(all[4]);
    expect(await findDeadLetter(read, "none")).toBeUndefined();
    await expect(listDeadLetters(read, { cursor: "junk" })).rejects.toThrow("the cursor is not one");
    await expect(listDeadLetters(read, { limit: 1001 })).rejects.toThrow("from 1 to 1000");
  });

  test("says where each error is in the payload, and keeps a long number's digits", async () => {
    const contract = numbers("1.0.0", {}, { "a.b": { items: { required: ["c"] } } });
    const { read } = await queueWith(['{"n":9007199254740993,"a.b":[{}]}'], { contracts: [contract] });
    const [{ errors, payload }] = (await listDeadLetters(read)).dead_letters;
    expect(errors).toMatchObject([{ path: '["a.b"][0].c', segments: ["a.b", 0, "c"] }]);
    expect(stringifyJson(payload)).toBe('{"n":9007199254740993,"a.b":[{}]}');
  });
});

describe("personal data", () => {
  const SECRET = "ada.lovelace";
  const text = { type: "string", maxLength: 3 };
  const unmarked = numbers(
    "1.0.0",
    { minimum: 0 },
    { name: text, scores: { additionalProperties: { minimum: 0 } } },
    {
      rules: [{ name: "named", sql: "n > 5 OR name = 'x'" }],
    },
  );
  /** The marks come after the messages were rejected, so the stored errors quote the values. */
  const marked = numbers(
    "1.1.0",
    {},
    {
      name: { ...text, pii: true },
      scores: { propertyNames: { pii: true }, additionalProperties: { minimum: 0 } },
    },
  );
  const MESSAGES = [
    message(`{"n":-1,"name":"${SECRET}"}`, {
      key: SECRET,
      headers: [
        ["user", `name=${SECRET}`],
        ["producer", "app"],
      ],
    }),
    `{"n":7,"scores":{"${SECRET}":-1}}`,
    `{"n":"7","nmae":"${SECRET}"}`,
    `{"n":7,"name":{"first":"${SECRET}"}}`,
    `"${SECRET}"`,
    message(`{"name":"${SECRET}"`, { key: SECRET, headers: [["user", SECRET]] }),
    message('{"n":"7"}', {
      headers: [
        ["Authorization", `Bearer ${SECRET}`],
        ["from", `${SECRET}@example.com`],
      ],
    }),
  ];

  async function everything(queue, options = {}) {
    const by = ["cause", "header:user", "header:Authorization", "header:from"];
    return stringifyJson([await listDeadLetters(queue, options), await summarize(queue, { ...options, by })]);
  }
  const viewsOf = async (queue) =>
    (await listDeadLetters(queue)).dead_letters.sort((a, b) => a.source.offset - b.source.offset);

  test("that any version marks is in no payload, error, path, key, header or group", async () => {
    const { add, queue, read } = await queueWith(MESSAGES, { contracts: [unmarked] });
    expect(await everything(read)).toContain(SECRET);
    add(marked);
    expect(await everything(await queue())).not.toContain(SECRET);
    expect(await everything(await queue(), { showPii: true })).not.toContain("REDACTED");

    const views = await viewsOf(await queue());
    expect(views[0]).toMatchObject({
      payload: { n: -1, name: "REDACTED" },
      key: "REDACTED",
      headers: [{ value: "REDACTED" }, { value: "app" }],
      errors: [
        { path: "n", actual: "-1" },
        { path: "name", actual: "REDACTED", segments: ["name"] },
      ],
    });
    expect(views[1]).toMatchObject({
      payload: { scores: { "REDACTED 1": -1 } },
      errors: [{ path: "scores.REDACTED", segments: null }],
    });
    expect(views[5]).toMatchObject({ payload: null, payload_form: "withheld", withheld: "unreadable" });
  });

  test.each([
    [
      "a field of an object that is marked whole",
      { properties: { city: text } },
      { pii: true },
      { city: SECRET },
    ],
    ["a key of a map that is marked whole", { additionalProperties: text }, { pii: true }, { [SECRET]: 1 }],
    ["a stray key in a marked object", { additionalProperties: false }, { pii: true }, { [SECRET]: 1 }],
    [
      "a key that is too long",
      { propertyNames: text, additionalProperties: { type: "integer" } },
      { propertyNames: { pii: true } },
      { [SECRET]: 1 },
    ],
    ["an undeclared field of a quoted object", { maxProperties: 0 }, {}, { nmae: SECRET }],
    ["an undeclared field in a quoted array", { maxItems: 0 }, {}, [{ nmae: SECRET }]],
  ])("is not in an error about %s", async (_name, before, after, place) => {
    const contracts = [numbers("1.0.0", {}, { place: before })];
    const { add, queue, read } = await queueWith([JSON.stringify({ n: 1, place })], { contracts });
    expect(stringifyJson((await viewsOf(read))[0].errors)).toContain(SECRET);
    add(numbers("1.1.0", {}, { place: after, name: { pii: true } }));
    expect(await everything(await queue())).not.toContain(SECRET);
  });

  test("is not in a rule's evidence, and a key that is a visible field is shown", async () => {
    const { add, queue } = await queueWith([message('{"n":1,"name":"ada"}', { key: "1" })], {
      contracts: [unmarked],
    });
    add(marked);
    expect(await viewsOf(await queue())).toMatchObject([
      { key: "1", errors: [{ rule: "named", actual: "REDACTED", message: "rule named fails" }] },
    ]);
  });

  test("is withheld without contracts, and for a type that has none", async () => {
    const { read } = await queueWith(MESSAGES, { contracts: [unmarked] });
    const blind = { ...read, contracts: undefined };
    expect(await everything(blind)).not.toContain(SECRET);
    expect((await viewsOf(blind))[2]).toMatchObject({
      withheld: "no_contract",
      errors: [{ path: "n", actual: "string" }],
    });
    const route = { contract: { by: "field:type", map: { number: "numbers" } } };
    const typed = await queueWith([`{"type":"person","n":"${SECRET}"}`], { route });
    expect(await viewsOf(typed.read)).toMatchObject([
      { withheld: "no_contract", errors: [{ actual: '"person"' }] },
    ]);
  });

  test("that only a deleted version declared stays hidden", async () => {
    const { read } = await queueWith([`{"n":"7","name":"${SECRET}"}`], { contracts: [marked] });
    const { contracts } = await stage({ contracts: [STRICT] }).queue();
    expect(await viewsOf({ ...read, contracts })).toMatchObject([{ payload: { n: "7", name: "REDACTED" } }]);
  });

  test("is not shown through a wrapper", async () => {
    const row = { n: "7", name: SECRET };
    const { read } = await queueWith(
      [JSON.stringify({ op: "u", before: row, after: row, source: {} }), JSON.stringify(row)],
      { contracts: [marked], route: { envelope: "debezium" } },
    );
    expect(await everything(read)).not.toContain(SECRET);
    expect((await viewsOf(read))[0].payload).toEqual({ n: "7", name: "REDACTED" });
  });

  test("in the stored view of an Avro message is masked by later marks too", async () => {
    const version = (number, name) => ({
      name: "numbers",
      version: number,
      schema: record("N", { n: "int", name }),
      rules: [{ name: "positive", sql: "n > 0" }],
    });
    const first = version("1.0.0", "string");
    const { add, queue, read } = await queueWith([message(avro(first.schema, { n: -1, name: SECRET }))], {
      contracts: [first],
    });
    expect((await viewsOf(read))[0].payload).toEqual({ n: -1, name: SECRET });
    add(version("1.1.0", { field: { type: "string", pii: true } }));
    expect((await viewsOf(await queue()))[0].payload).toEqual({ n: -1, name: "REDACTED" });
  });
});
