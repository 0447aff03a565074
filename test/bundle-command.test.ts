import { expect, test } from "vitest";
import { withConstants } from "../scripts/bundle-command.js";

test("the bundle's top-level names become constants, but for those that change", async () => {
  const code = (word) =>
    [
      `${word} QUOTE = 34;`,
      `${word} { a, b } = other;`,
      "var loaded;",
      "var count = 0;",
      "var cache = null;",
      "function next() { var inner = 1; loaded = count++; cache ??= inner; }",
    ].join("\n");
  expect(await withConstants(code("var"))).toBe(code("const"));
});
