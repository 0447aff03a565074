import { expect, test } from "vitest";
import { nextVersion, withVersion } from "./next-version.js";

test("the next version is the first free minor of the same major", () => {
  expect(nextVersion("1.2.0", ["11.7.0", "2.0.0", "1.10.1", "1.2.0"])).toBe("1.11.0");
});

test.each([
  ["name: a\nversion: 1.2.0 # note\n", "name: a\nversion: 1.3.0 # note\n"],
  ['{\n  "version": "1.2.0",\n}', '{\n  "version": "1.3.0",\n}'],
  ["example:\n  version: 1.2.0\nversion: '1.2.0'", "example:\n  version: 1.2.0\nversion: '1.3.0'"],
  ["fields:\n  version: string", "fields:\n  version: string"],
])("only the contract's own version changes in %j", (source, changed) => {
  expect(withVersion(source, "1.2.0", "1.3.0")).toBe(changed);
});
