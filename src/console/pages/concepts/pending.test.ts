import { expect, test } from "vitest";
import { readConstraints } from "./constraints.js";
import { drafted, oneWay, toPropose, undone, withChange } from "./pending.js";

const concept = (name) => ({
  id: `s.${name}`,
  scheme: "s",
  name,
  revision: 1,
  pii: false,
  written: { unit: "kg" },
});
const LINE = { from: "s.b", relation: "broader", to: "s.a" };
const GRAPH = { concepts: [concept("a"), concept("b")], relationships: [LINE] };
const sum = (...changes) => changes.reduce(withChange, []);
const added = { action: "add_concept", concept: "s.c", set: { label: "C" } };
const related = { action: "add_relationship", ...oneWay("s.a", "narrower", "s.c") };

test("edits of one concept add up to one change, and opposite ones to none", () => {
  expect(sum(added, { action: "change_concept", concept: "s.c", set: { pii: true } })).toEqual([
    { ...added, set: { label: "C", pii: true } },
  ]);
  expect(sum(added, related, { action: "remove_concept", concept: "s.c" })).toEqual([]);
  expect(sum({ action: "remove_relationship", ...LINE }, { action: "add_relationship", ...LINE })).toEqual(
    [],
  );
  expect(undone([added, related], added)).toEqual([]);
});

test("a removed concept takes its relationships with it", () => {
  const changes = sum(
    { action: "remove_relationship", ...LINE },
    { action: "remove_concept", concept: "s.a" },
  );
  expect(toPropose(changes, GRAPH)).toEqual([
    { action: "remove_relationship", ...LINE },
    { action: "remove_concept", concept: "s.a" },
  ]);
  expect(drafted(GRAPH, changes).relationships).toEqual([{ ...LINE, pending: "removed" }]);
});

test("a draft is drawn as it would be", () => {
  const retired = { action: "change_concept", concept: "s.b", set: { unit: null, replaced_by: "c" } };
  const { concepts, relationships } = drafted(GRAPH, [added, related, retired]);
  expect(concepts.get("s.b")).toEqual({ ...concept("b"), written: { replaced_by: "c" }, pending: "changed" });
  expect(relationships.slice(1)).toEqual([
    { from: "s.c", relation: "broader", to: "s.a", pending: "added" },
    { from: "s.b", relation: "replaced_by", to: "s.c", pending: "added" },
  ]);
});

test("constraints are refused where the browser would round a number", () => {
  expect(readConstraints('{ "maximum": 9007199254740993 }')).toBe(
    "9007199254740993 has more digits than a concept keeps.",
  );
  expect(readConstraints('{ "maximum": 1.50e3, "const": "9007199254740993" }')).toEqual({
    maximum: 1500,
    const: "9007199254740993",
  });
  expect(readConstraints("[]")).toContain("must be an object");
});
