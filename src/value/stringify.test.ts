import fc from "fast-check";
import { expect, test } from "vitest";
import { ExactNumber } from "./exact-number.js";
import { stringifyJson } from "./stringify.js";

test("what stands beside a big number is written as JSON.stringify writes it", () => {
  const values = fc.anything({ withDate: true, withSparseArray: true, withNullPrototype: true, maxDepth: 3 });
  fc.assert(
    fc.property(values, (value) => {
      expect(stringifyJson([value, 7n])).toBe(JSON.stringify([value, 7]));
    }),
    { seed: 1, numRuns: 500 },
  );
});

test("big numbers keep their digits at any level", () => {
  const value = { a: [{ id: new ExactNumber("9007199254740993") }], b: 2n ** 64n };
  expect(stringifyJson(value)).toBe('{"a":[{"id":9007199254740993}],"b":18446744073709551616}');
  expect(stringifyJson(new ExactNumber("1e400"))).toBe("1e400");
});

test("an object's own toJSON is obeyed beside a big number", () => {
  expect(stringifyJson([{ secret: 1, toJSON: () => "hidden" }, 7n])).toBe('["hidden",7]');
});
