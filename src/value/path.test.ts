import { expect, test } from "vitest";
import { formatPath, isWithin } from "./path.js";

test.each([
  [[], "$"],
  [["nodes", 1, "is_active"], "nodes[1].is_active"],
  [[0, "0"], "[0].0"],
  [["a", "b.c"], 'a["b.c"]'],
  [["a[0]", "b"], '["a[0]"].b'],
  [["$", "*", ""], '["$"]["*"][""]'],
  [["first name", " a", "b\n"], 'first name[" a"]["b\\n"]'],
  [["k".repeat(1000)], `${"k".repeat(127)}…`],
])("path %#", (segments, path) => {
  expect(formatPath(segments)).toBe(path);
});

test("a path is within itself and its parents, not within a name that it starts with", () => {
  const parents = ["$", "items", "items[1]", "items[1].sku", "item", "items[1].s", "items[1].sku.a"];
  expect(parents.filter((parent) => isWithin("items[1].sku", parent))).toEqual(parents.slice(0, 4));
});
