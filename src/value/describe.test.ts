import fc from "fast-check";
import { expect, test } from "vitest";
import { describeValue } from "./describe.js";
import { ExactNumber } from "./exact-number.js";

test("a value is its JSON, cut to 80 characters", () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: "grapheme-ascii" }), fc.nat(90), (value, padding) => {
      const padded = ["x".repeat(padding), value];
      const json = JSON.stringify(padded);
      expect(describeValue(padded)).toBe(json.length <= 80 ? json : `${json.slice(0, 79)}…`);
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test.each([
  [undefined, "MISSING"],
  [[new ExactNumber("9007199254740993"), 7n], "[9007199254740993,7]"],
  [{ at: new Date(0), ratio: Number.NaN }, '{"at":Date,"ratio":NaN}'],
  ["\u001b[2J\u202e", '"\\u001b[2J\\u202e"'],
])("%o is described as %s", (value, text) => {
  expect(describeValue(value)).toBe(text);
});

test("a value that holds itself is cut like any other", () => {
  const circular = [];
  circular.push(circular);
  expect(describeValue(circular)).toBe(`${"[".repeat(79)}…`);
});
