import { isUtf8 } from "node:buffer";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { ExactNumber, parseNumber } from "../value/exact-number.js";
import { DEFAULT_LIMITS } from "../value/limits.js";
import { NO_FINDINGS } from "../value/violation.js";
import { decodeJson, duplicateKeys, encodeJson, Undecodable } from "./json.js";
import { readJson } from "./json-reader.js";

const SEEDED = { seed: 1, numRuns: 2000 };
const decode = (input, limits = {}) => decodeJson(Buffer.from(input), { ...DEFAULT_LIMITS, ...limits });
const refusal = (input, limits?) => {
  const { reason, finding } = decode(input, limits);
  return `${reason}: ${finding.actual}`;
};
const rounded = (value) =>
  JSON.stringify(value, function (key, member) {
    return this[key] instanceof ExactNumber ? this[key].toNumber() : member;
  });

describe("against JSON.parse", () => {
  const documents = fc
    .tuple(fc.jsonValue({ stringUnit: "binary", maxDepth: 4 }), fc.constantFrom("", " ", "\t", "\r\n"))
    .map(([value, indent]) => JSON.stringify(value, null, indent));

  test("both of our routes read what it reads", () => {
    fc.assert(
      fc.property(documents, (text) => {
        expect(rounded(readJson(text, 256))).toBe(JSON.stringify(JSON.parse(text)));
        expect(decode(text)).toEqual(readJson(text, 256));
      }),
      SEEDED,
    );
  });

  test("our reader refuses exactly what it refuses", () => {
    const pieces = fc.constantFrom(...'{}[]",:\\-+.01eEu \n\0\u00a0/', "", "null", "\\u00e9", "\\ud800");
    const damaged = fc
      .tuple(fc.json({ maxDepth: 2 }), fc.nat(), fc.nat(2), pieces)
      .map(
        ([text, at, cut, piece]) =>
          text.slice(0, at % text.length) + piece + text.slice((at % text.length) + cut),
      );
    fc.assert(
      fc.property(fc.oneof(damaged, fc.string({ unit: pieces, maxLength: 6 })), (text) => {
        const ours = readJson(text, 256);
        if (!(ours instanceof Undecodable)) expect(rounded(ours)).toBe(JSON.stringify(JSON.parse(text)));
        else if (ours.reason === "malformed") expect(() => JSON.parse(text)).toThrow(SyntaxError);
        else expect(text).toMatch(/[eE][-+]?\d{15}/);
      }),
      { seed: 1, numRuns: 10_000 },
    );
  });
});

describe("numbers", () => {
  test("none is rounded, wherever it stands", () => {
    const numbers = fc.stringMatching(/^-?(0|[1-9]\d{0,19})(\.\d{1,19})?([eE][-+]?\d{1,3})?$/);
    const places = fc.constantFrom("#", "[#]", "[0,#,0]", '{"a":#}', '{"a":\n#\t}', '["1234567890123456",#]');
    fc.assert(
      fc.property(numbers, places, (number, place) => {
        const value = decode(place.replace("#", number));
        const expected = JSON.parse(place.replace("#", '"#"'), (_key, member) =>
          member === "#" ? parseNumber(number) : member,
        );
        expect(value).toStrictEqual(expected);
      }),
      SEEDED,
    );
  });

  test("9007199254740993 keeps its digits when the message is rewritten", () => {
    const value = decode('{ "id": 9007199254740993, "tiny": 1e-400, "currency": "eur" }');
    expect(encodeJson({ ...value, currency: "EUR" }).toString()).toBe(
      '{"id":9007199254740993,"tiny":1e-400,"currency":"EUR"}',
    );
  });

  test("an exponent too long to compare is over the limit", () => {
    expect(refusal(`[1e${"9".repeat(16)}]`)).toBe("limit: a longer one");
  });
});

describe("malformed messages", () => {
  test.each([
    ["", "no content"],
    [" \n", "no content"],
    ['{"a":NaN}', "a number that is not finite at byte 5"],
    ["[-Infinity]", "a number that is not finite at byte 1"],
    ['{"a":1,}', "expected a key in double quotes at byte 7"],
    ['{"é" 1}', 'expected ":" at byte 6'],
    ["[1 2]", 'expected "," or "]" at byte 3'],
    ['{"a":', "an early end: expected a value at byte 5"],
    ['["a', "a string that is never closed at byte 1"],
    ['["\\x"]', "an invalid escape at byte 2"],
    ['["a\nb"]', "an unescaped control character in a string at byte 3"],
    ["[01]", "a number with a leading zero at byte 1"],
    ["[1.]", "expected a digit at byte 3"],
    ["{}{}", "text after the value at byte 2"],
    ["\ufeff\ufeff{}", "expected a value at byte 3"],
  ])("%j: %s", (text, cause) => {
    expect(refusal(text)).toBe(`malformed: ${cause}`);
  });

  test("the finding never quotes the message", () => {
    expect(decode('{"card": secret}').finding).toEqual({
      path: "$",
      label: "$",
      code: "malformed",
      severity: "error",
      expected: "JSON",
      actual: "expected a value at byte 9",
      message: "the message is not JSON: expected a value at byte 9",
    });
  });

  test("bytes that are not UTF-8 are named by the first bad one", () => {
    const bytes = fc.array(fc.constantFrom(0x61, 0x80, 0xa0, 0xbd, 0xbf, 0xc0, 0xc3, 0xed, 0xef, 0xf0, 0xff));
    fc.assert(
      fc.property(
        bytes.map(Buffer.from).filter((some) => !isUtf8(some)),
        (some) => {
          const goodBytes = [...some.keys()].findLast((end) => isUtf8(some.subarray(0, end)));
          expect(refusal(some)).toBe(`malformed: invalid UTF-8 at byte ${goodBytes}`);
        },
      ),
      SEEDED,
    );
  });
});

test("a byte-order mark is skipped, and a real U+FFFD is text", () => {
  expect(decode('\ufeff{"a":"\ufffd"}')).toEqual({ a: "\ufffd" });
});

test.each(['{"__proto__":{"polluted":1}}', '{"__proto__":{"polluted":1e400}}'])(
  "%s has an own key",
  (text) => {
    const value = decode(text);
    expect(Object.getPrototypeOf(value)).toBe(Object.prototype);
    expect(encodeJson(value).toString()).toBe(text);
  },
);

describe("limits", () => {
  const nested = (depth) => "[".repeat(depth) + "]".repeat(depth);

  test("size", () => {
    expect(decode("[1]", { maxBytes: 3 })).toEqual([1]);
    expect(refusal("[10]", { maxBytes: 3 })).toBe("limit: 4 bytes");
  });

  test("depth", () => {
    expect(encodeJson(decode(nested(256))).toString()).toBe(nested(256));
    for (const text of [nested(257), nested(100_000), '{"a":'.repeat(100_000)]) {
      expect(decode(text).finding.message).toBe(
        "the message must have at most 256 levels of nesting, but has more",
      );
    }
  });

  test("brackets inside strings neither add depth nor hide it", () => {
    expect(decode('["[[[[\\"[[[["]', { maxDepth: 2 })).toEqual(['[[[["[[[[']);
    expect(refusal('["]]]]\\\\",[[]]]', { maxDepth: 2 })).toBe("limit: more");
  });
});

describe("a key given twice", () => {
  const paths = (text, limits = {}) =>
    duplicateKeys(Buffer.from(text), { ...DEFAULT_LIMITS, ...limits }).map(({ path }) => path);

  test("takes its last value on both routes", () => {
    expect(decode('{"a":1,"a":2}')).toEqual({ a: 2 });
    expect(decode('{"a":1e400,"a":2}')).toEqual({ a: 2 });
  });

  test("is found at any level, however it is spelt", () => {
    expect(paths('{"a":1,"\\u0061":2,"b":[0,{"__proto__":1,"__proto__":2}]}')).toEqual([
      "a",
      "b[1].__proto__",
    ]);
  });

  test("is not confused with an inherited name or another object's key", () => {
    expect(duplicateKeys(Buffer.from('[{"constructor":1,"a":{"a":1}},{"a":1}]'), DEFAULT_LIMITS)).toBe(
      NO_FINDINGS,
    );
  });

  test("counts once towards the cap, however often it comes", () => {
    expect(paths('{"a":1,"a":1,"a":1,"a":1,"b":1,"b":1,"c":1,"c":1}', { maxErrors: 2 })).toEqual(["a", "b"]);
  });
});
