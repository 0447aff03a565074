import { describe, expect, test } from "vitest";
import { message } from "../transport/stand-in-route.js";
import { judgeOf, NUMBERS } from "./fake-ports.js";

const NOW = Date.parse("2030-01-01T00:00:00Z");
const version = (number, more) => ({ ...NUMBERS, version: number, ...more });
const VERSIONS = [
  version("0.9.0"),
  version("1.0.0", { status: "retired" }),
  version("1.1.0", { status: "deprecated", sunset: "2029-12-01" }),
  version("1.2.0"),
  version("1.2.1"),
  version("1.3.0", { status: "deprecated", sunset: "2030-06-01" }),
  version("1.4.0", { status: "draft" }),
  version("2.0.0"),
];
const IN_ONE = { contract: { name: "numbers", range: "^1" } };
const naming = (named) => message('{"n":1}', { headers: [["weir-contract-version", named]] });
const fateOf = ({ deadLetter, contract }) => deadLetter ?? contract.version;

describe("which version judges a message", () => {
  test.each([
    ["1.2.0", "1.2.0"],
    ["v1.2.0", "1.2.0"],
    ["1.2", "1.2.1"],
    ["1", "1.3.0"],
    ["1.3.0", "1.3.0"],
    ["1.0.0", "retired_version"],
    ["1.1", "retired_version"],
    ["1.4.0", "unknown_version"],
    ["2.0.0", "unknown_version"],
    ["0.9.0", "unknown_version"],
    ["7", "unknown_version"],
    ["", "unknown_version"],
    ["constructor", "unknown_version"],
  ])("the header %j gives %s", async (named, fate) => {
    expect(fateOf((await judgeOf(IN_ONE, VERSIONS, NOW)).judge(naming(named), NOW))).toBe(fate);
  });

  test("without a name it is default_version, else the highest active, else the highest deprecated", async () => {
    const unnamed = async (policy) =>
      fateOf((await judgeOf(policy, VERSIONS, NOW)).judge(message('{"n":1}'), NOW));
    expect(await unnamed({ ...IN_ONE, defaultVersion: "1.2.0" })).toBe("1.2.0");
    expect(await unnamed(IN_ONE)).toBe("1.2.1");
    expect(await unnamed({ contract: { name: "numbers", range: "~1.3" } })).toBe("1.3.0");
  });

  test("a sunset takes effect while the route runs", async () => {
    const judge = await judgeOf(IN_ONE, VERSIONS, NOW);
    expect(fateOf(judge.judge(naming("1.3.0"), Date.parse("2030-06-03")))).toBe("retired_version");
  });

  test.each([
    ['{"n":1,"meta":{"v":"1.2.0"}}', "1.2.0"],
    ['{"n":1,"meta":{"v":1.2}}', "1.2.1"],
    ['{"n":1,"meta":{"v":null}}', "1.2.1"],
    ['{"n":1,"meta":{"v":["1"]}}', "unknown_version"],
    ['{"n":1}', "1.2.1"],
  ])("the version field of %s gives %s", async (text, fate) => {
    const judge = await judgeOf({ ...IN_ONE, versionField: ["meta", "v"] }, VERSIONS, NOW);
    expect(fateOf(judge.judge(message(text), NOW))).toBe(fate);
  });

  test("an unknown version says what was asked for, and gives no label of its own", async () => {
    expect((await judgeOf(IN_ONE, VERSIONS, NOW)).judge(naming("7"), NOW)).toMatchObject({
      contract: { name: "numbers", version: null },
      findings: [{ code: "unknown_version", expected: "numbers@^1", actual: '"7"', label: "$" }],
    });
  });

  test.each([
    [
      { contract: { name: "number", range: "*" } },
      'there is no contract named "number". Did you mean "numbers"?',
    ],
    [
      { contract: { name: "numbers", range: "~1.4" } },
      "no active or deprecated version matches numbers@~1.4. There are: 2.0.0 (active), 1.4.0 (draft)",
    ],
    [{ ...IN_ONE, defaultVersion: "2.0.0" }, "matches numbers@^1 and default_version 2.0.0"],
  ])("%j is refused at load", async (policy, cause) => {
    await expect(judgeOf(policy, VERSIONS, NOW)).rejects.toThrow(cause);
  });
});

describe("several types on one topic", () => {
  const WORDS = { name: "words", version: "1.0.0", fields: { w: "string" } };
  const map = new Map([
    ["Number", { name: "numbers", range: "*" }],
    ["Word", { name: "words", range: "*" }],
  ]);
  const byType = (by, otherwise = "dlq") => judgeOf({ contract: { by, map, otherwise } }, [NUMBERS, WORDS]);
  const FIELD = { kind: "field", path: ["type"] };

  test.each([
    [FIELD, message('{"type":"Word","w":"a"}')],
    [{ kind: "header", name: "type" }, message('{"w":"a"}', { headers: [["type", "Word"]] })],
    [{ kind: "routing_key" }, message('{"w":"a"}', { properties: { routing_key: "Word" } })],
  ])("%j chooses the contract", async (by, given) => {
    expect((await byType(by)).judge(given, NOW)).toMatchObject({
      kind: "valid",
      contract: { name: "words" },
    });
  });

  test.each([
    ['{"type":"toString"}', 'type must be one of Number, Word, but is "toString"'],
    ["{}", "type must be one of Number, Word, but is missing"],
    ["[]", "type must be one of Number, Word, but is missing"],
  ])("%s is of an unknown type", async (text, said) => {
    expect((await byType(FIELD)).judge(message(text), NOW)).toMatchObject({
      deadLetter: "unknown_type",
      findings: [{ path: "type", message: said }],
    });
  });

  test("`otherwise: forward` passes another type unjudged, but not bytes that hide their type", async () => {
    const [byField, byHeader] = [
      await byType(FIELD, "forward"),
      await byType({ kind: "header", name: "type" }, "forward"),
    ];
    expect(byField.judge(message('{"type":"Other"}'), NOW)).toMatchObject({ kind: "skipped" });
    expect(byHeader.judge(message("<xml/>", { headers: [["type", "Other"]] }), NOW)).toMatchObject({
      kind: "skipped",
    });
    expect(byField.judge(message("<xml/>"), NOW).deadLetter).toBe("malformed");
  });
});

describe("a message's verdict", () => {
  const COERCING = {
    name: "numbers",
    version: "1.0.0",
    schema: { properties: { n: { type: "integer", coercion: "coerce_to_integer" } } },
  };

  test.each([
    ["not JSON", "{n:1}", "malformed"],
    ["not UTF-8", Buffer.from([0x22, 0xff, 0x22]), "malformed"],
    ["empty", "", "malformed"],
    ["nested 100,000 deep", `${"[".repeat(100_000)}${"]".repeat(100_000)}`, "limit"],
    ["a tombstone", null, "tombstone"],
  ])("%s is dead-lettered under its contract", async (_name, value, reason) => {
    expect((await judgeOf()).judge(message(value), NOW)).toMatchObject({
      kind: "invalid",
      deadLetter: reason,
      contract: { name: "numbers", version: "1.0.0" },
    });
  });

  test.each([
    ["keyed", "7", "tombstone"],
    ["keyed", null, "invalid"],
    ["forward", null, "tombstone"],
    ["reject", "7", "invalid"],
  ])("under %s, a tombstone with the key %j is %s", async (tombstones, key, kind) => {
    expect((await judgeOf({ tombstones })).judge(message(null, { key }), NOW).kind).toBe(kind);
  });

  test("clean messages share one verdict", async () => {
    const judge = await judgeOf();
    expect(judge.judge(message('{"n":1}'), NOW)).toBe(judge.judge(message('{"n":2}'), NOW));
  });

  test("only a coercion that changes the value rewrites it, and big numbers keep their digits", async () => {
    const judge = await judgeOf({}, [COERCING]);
    expect(judge.judge(message('{ "n": 1 }'), NOW).rewritten).toBeUndefined();
    expect(`${judge.judge(message('{ "n": "1", "id": 9007199254740993 }'), NOW).rewritten}`).toBe(
      '{"n":1,"id":9007199254740993}',
    );
  });

  test("an observing route counts, and neither dead-letters nor rewrites", async () => {
    const judge = await judgeOf({ mode: "observe" }, [COERCING]);
    expect(judge.judge(message('{"n":"1"}'), NOW).rewritten).toBeUndefined();
    const { kind, deadLetter } = judge.judge(message('{"n":"x"}'), NOW);
    expect([kind, deadLetter]).toEqual(["invalid", undefined]);
  });
});
