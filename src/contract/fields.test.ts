import { expect, it } from "vitest";
import { refusalOf } from "../../test/contracts/folder.js";
import { enforce, parseContract } from "../index.js";

const UUID = "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11";
const ABSENT = Symbol("absent");

it.each([
  ["a: string", ["x"], [1, null, ABSENT]],
  ["a: integer?", [1, null, ABSENT], [1.5]],
  ["a?: integer", [1, null, ABSENT], ["1"]],
  ["a: string | integer", ["x", 1], [true, null]],
  ["a: string | null", ["x", null], [ABSENT]],
  ["a: uuid | integer?", [UUID, 1, null, ABSENT], ["x"]],
  ["a: ipv4 | ipv6", ["10.0.0.1", "::1"], ["x", 1]],
  ["a: uuid | string", ["x"], [1]],
  ["a: int32", [5], [2 ** 31, 1.5]],
  ["a: null", [null], ["x", ABSENT]],
  ["a: any", [null, [], "x"], [ABSENT]],
  ["a: []", [[1, "x"]], [{}]],
  ["a: {}", [{ b: 1 }], [[]]],
  ["a?: [string]", [["x"], [], null, ABSENT], [[null], "x"]],
  ["a: [string?]", [["x", null]], [null, ABSENT]],
  ["a: [[integer]]", [[[1], []]], [[1]]],
  ["a?: { b: string }", [{ b: "x" }, null, ABSENT], [{}]],
  ["a: { type: string }", [{ type: "x" }], ["x"]],
  ["a: { $schema: { type: [integer, null], minimum: 1 } }", [1, null], [0, ABSENT]],
  ["a?: { $schema: { enum: [x] } }", ["x", null, ABSENT], ["y"]],
  ["a?: { $schema: { const: x } }", ["x", null], ["y"]],
  ["a: { $schema: { $ref: '#/$defs/n', $defs: { n: { type: integer } } } }", [1], ["x"]],
])("reads %s", (field, good, bad) => {
  const contract = parseContract(`fields:\n  ${field}`);
  const passes = (a) => contract.check(a === ABSENT ? {} : { a }).valid;
  expect([good.map(passes), bad.map(passes)]).toEqual([good.map(() => true), bad.map(() => false)]);
});

it("gives the path and the type of a nested field", () => {
  const contract = parseContract("fields:\n  is_active: boolean\n  nodes: [{ ip: ipv4, up: boolean }]");
  const errors = enforce(contract, {
    nodes: [
      { ip: "10.0.0.1", up: true },
      { ip: "10.0.0.2", up: "yes" },
    ],
  });
  expect(errors.map(({ path, expected, actual }) => [path, expected, actual])).toEqual([
    ["is_active", "boolean", "MISSING"],
    ["nodes[1].up", "boolean", "string"],
  ]);
});

it("leaves an object without fields open, even under strict", () => {
  const contract = parseContract(
    "strict: true\nfields: { a: object, b: {}, c: any, d: array, e: { f: any } }",
  );
  const value = { a: { x: { y: 1 } }, b: { x: 1 }, c: { x: 1 }, d: [{ x: 1 }], e: { f: 1, x: 1 } };
  expect(enforce(contract, value).map(({ path }) => path)).toEqual(["e.x"]);
});

it("takes __proto__ and constructor for names like any other", () => {
  const contract = parseContract("fields: { __proto__: string, constructor: string }");
  expect(enforce(contract, {}).map(({ path }) => path)).toEqual(["__proto__", "constructor"]);
});

it.each([
  ["a: strng", '2:6  unknown type "strng". Did you mean "string"?'],
  ["a: int", '2:6  unknown type "int". Did you mean "integer"?'],
  ["a: datetime?", '2:6  unknown type "datetime". Did you mean "date-time"?'],
  ["a: string[]", '2:6  unknown type "string[]". Write a list as [string].'],
  ["a: toString", '2:6  unknown type "toString". Did you mean "string"?'],
  ["a: 5", "2:6  fields.a needs a type, such as string. For JSON Schema keywords, write { $schema: {…} }."],
  [
    "a: [string, integer]",
    '2:6  a list holds one type, its item\'s. For either of two types, write "string | integer".',
  ],
  ["a: string\n  a?: string", '3:7  the field "a" is repeated.'],
  [
    "a: { $schema: {}, b: string }",
    "2:17  $schema stands alone here, and holds a JSON Schema: { $schema: { type: string } }.",
  ],
  [
    "a?: [{ b?: { $schema: { const: 1, minimun: 1 } } }]",
    '2:37  unknown keyword "minimun". Did you mean "minimum"?',
  ],
])("refuses %j", async (field, problem) => {
  expect(await refusalOf(() => parseContract(`fields:\n  ${field}`))).toEqual([`contract:${problem}`]);
});
