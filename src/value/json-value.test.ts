import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ExactNumber } from "./exact-number.js";
import { exceedsDepth, firstDuplicate, isJsonObject, jsonEqual, jsonTypeOf, setOwn } from "./json-value.js";

const nested = (depth, core = 0) => Array.from({ length: depth }).reduce((inner) => [inner], core);
const circular = () => {
  const value = [];
  value.push(value, value);
  return value;
};

// Few distinct parts, so that equal and nearly equal values both come up.
const { small } = fc.letrec((tie) => ({
  small: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom(null, true, 0, 1, 10, "", "1", "a", "s1:a", "null", "a,a"),
    fc.array(tie("small"), { maxLength: 2 }),
    fc.dictionary(fc.constantFrom("a", "b", "constructor"), tie("small"), { maxKeys: 2 }),
  ),
}));
const canonical = (value) =>
  JSON.stringify(value, (_key, member) =>
    isJsonObject(member)
      ? Object.fromEntries(Object.entries(member).sort(([a], [b]) => (a < b ? -1 : 1)))
      : member,
  );

test.each([
  [null, "null"],
  [1, "integer"],
  [1n, "integer"],
  [1.5, "number"],
  [new ExactNumber("1e-400"), "number"],
  ["", "string"],
  [[], "array"],
  [{ constructor: 1 }, "object"],
  [Object.create(null), "object"],
  [new (class Order {})(), "object"],
  [Number.NaN, "NaN"],
  [undefined, "undefined"],
  [new Date(0), "Date"],
  [new Map(), "Map"],
])("the type of %o is %s", (value, type) => {
  expect(jsonTypeOf(value)).toBe(type);
});

test("__proto__ is set as a key like any other", () => {
  const object = {};
  setOwn(object, "__proto__", { polluted: true });
  expect(JSON.stringify(object)).toBe('{"__proto__":{"polluted":true}}');
  expect(object.polluted).toBeUndefined();
});

describe("jsonEqual", () => {
  test("agrees with comparing sorted JSON", () => {
    fc.assert(
      fc.property(small, small, (a, b) => {
        expect(jsonEqual(a, b)).toBe(canonical(a) === canonical(b));
        expect(jsonEqual(a, JSON.parse(canonical(a)))).toBe(true);
      }),
      { seed: 1, numRuns: 3000 },
    );
  });

  test("compares numbers by value", () => {
    expect(jsonEqual([0, 10n, new ExactNumber("1e400")], [-0, 10, new ExactNumber("10e399")])).toBe(true);
    expect(jsonEqual(new ExactNumber("9007199254740993"), 9007199254740992)).toBe(false);
  });

  test("sees own keys only", () => {
    expect(jsonEqual(JSON.parse('{"__proto__":{}}'), { a: {} })).toBe(false);
  });

  test("ends on deep and circular values", () => {
    expect(jsonEqual(nested(100_000), nested(100_000))).toBe(true);
    expect(jsonEqual(nested(100_000), nested(100_000, 1))).toBe(false);
    expect(jsonEqual(circular(), circular())).toBe(true);
  });
});

describe("firstDuplicate", () => {
  const filler = Array.from({ length: 20 }, (_, index) => `filler ${index}`);

  test("finds the same pair in a short list and in a long one", () => {
    fc.assert(
      fc.property(fc.array(small, { maxLength: 8 }), (items) => {
        const texts = items.map(canonical);
        const later = texts.findIndex((text, at) => texts.indexOf(text) < at);
        const expected = later < 0 ? undefined : [texts.indexOf(texts[later]), later];
        expect(firstDuplicate(items)).toEqual(expected);
        expect(firstDuplicate([...items, ...filler])).toEqual(expected);
      }),
      { seed: 1, numRuns: 2000 },
    );
  });

  test.each([
    [0, -0, true],
    [10, 10n, true],
    [1e21, new ExactNumber("1000000000000000000000"), true],
    [9007199254740992, new ExactNumber("9007199254740992"), true],
    [9007199254740992, new ExactNumber("9007199254740993"), false],
    [{ a: 1, b: [2] }, { b: [2n], a: 1 }, true],
    [nested(20, 1), nested(20, 2), false],
    [1, "1", false],
    [[], "[]", false],
    [{}, "{}", false],
    [`${"a".repeat(20_000)}\ud800`, `${"a".repeat(20_000)}\ud801`, false],
  ])("judges pair %# alike in both", (a, b, equal) => {
    const expected = equal ? [0, 1] : undefined;
    expect([firstDuplicate([a, b]), firstDuplicate([a, b, ...filler])]).toEqual([expected, expected]);
  });

  // Not timed: comparing each pair of this many would not finish.
  test.each([
    ["numbers", (id) => id / 4],
    ["strings", (id) => `id-${id}`],
    ["objects", (id) => ({ id, tags: ["a"] })],
    ["numbers that share their nearest double", (id) => new ExactNumber(String(10n ** 30n + BigInt(id)))],
  ])("goes through 200,000 %s", (_name, item) => {
    const items = Array.from({ length: 200_000 }, (_, id) => item(id));
    expect(firstDuplicate([...items, item(7)])).toEqual([7, 200_000]);
  });

  test("ends on deep and circular items", () => {
    expect(firstDuplicate([nested(50_000), circular(), nested(50_000), ...filler])).toEqual([0, 2]);
  });
});

test("depth counts arrays and objects", () => {
  expect([0, 1, 2].map((limit) => exceedsDepth([{ a: new ExactNumber("1e400") }], limit))).toEqual([
    true,
    true,
    false,
  ]);
  expect(exceedsDepth("a", 0)).toBe(false);
  expect(exceedsDepth(nested(100_000), 99_999)).toBe(true);
  expect(exceedsDepth(circular(), 256)).toBe(true);
});
