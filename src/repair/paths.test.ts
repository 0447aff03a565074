import fc from "fast-check";
import { expect, test } from "vitest";
import { formatPath } from "../value/path.js";
import { formatSteps, parseSteps } from "./paths.js";

test("reads every path that a violation can have", () => {
  const key = fc.string({ unit: fc.constantFrom(...'a0.[]"\\*$ \né😀') });
  fc.assert(
    fc.property(fc.array(fc.oneof(key, fc.nat())), (segments) => {
      expect(parseSteps(formatPath(segments))).toEqual(segments);
    }),
    { seed: 7, numRuns: 500 },
  );
});

test("reads patterns, and nothing that is no path", () => {
  for (const pattern of ["items[].sku", "[]", "*.a.*"])
    expect(formatSteps(parseSteps(pattern))).toBe(pattern);
  for (const text of ["", "a..b", "a[", "a[x]", 'a["\\x"]', "a."]) expect(parseSteps(text)).toBeUndefined();
});
