import { expect, it } from "vitest";
import { refusalOf } from "../../test/contracts/folder.js";
import { enforce, parseContract } from "../index.js";

const SCHEMA = `schema:
  $ref: "#/$defs/order"
  $defs:
    status: { enum: [DRAFT, OPEN, FILLED] }
    order:
      required: [status, quantity]
      properties:
        status: { $ref: "#/$defs/status" }
        quantity: { type: integer }
        fill: { type: object, properties: { price: { type: [number, "null"] } } }
        legs: { type: array, items: { properties: { id: {} } } }
`;
const orders = parseContract(`${SCHEMA}name: trades
lifecycle:
  state_field: status
  states:
    DRAFT: { optional: [quantity] }
    FILLED: { required: [quantity, fill.price] }`);
const faults = (value, options?) =>
  enforce(orders, value, options).map(({ path, code }) => `${path} ${code}`);

it.each([
  [{ status: "DRAFT" }, []],
  [{ status: "DRAFT", quantity: "x" }, ["quantity type"]],
  [{ status: "OPEN" }, ["quantity required"]],
  [{ status: "FILLED", quantity: 1, fill: { price: 2 } }, []],
  [{ status: "FILLED" }, ["quantity required", "fill.price required"]],
  [{ status: "FILLED", quantity: 1, fill: 7 }, ["fill type"]],
  [{ status: "constructor", quantity: 1 }, ["status enum"]],
])("judges %j by its state field", (value, expected) => {
  expect(faults(value)).toEqual(expected);
});

it("does not take null for a field that the state requires", () => {
  expect(enforce(orders, { status: "FILLED", quantity: 1, fill: { price: null } })).toEqual([
    {
      path: "fill.price",
      expected: "number",
      actual: "null",
      code: "required",
      severity: "error",
      message: "fill.price is required in the state FILLED",
    },
  ]);
});

it("lets the caller name the state, but not one that the contract lacks", () => {
  expect(faults({ status: "OPEN" }, { state: "DRAFT" })).toEqual([]);
  expect(faults({ status: "DRAFT" }, { state: "OPEN" })).toEqual(["quantity required"]);
  expect(() => faults({}, { state: "FILED" })).toThrow('trades has no state "FILED". Did you mean "FILLED"?');
});

it("compares a state machine's states with those of the state field, or else of the lifecycle", () => {
  expect(orders.compareStates(new Set(["OPEN", "FILLED", "DRAFT"])).aligned).toBe(true);
  expect(orders.compareStates(["DRAFT", "FILLED", "VOID"])).toEqual({
    aligned: false,
    missingFromContract: ["VOID"],
    missingFromMachine: ["OPEN"],
  });
  expect(
    parseContract("fields: {}\nlifecycle: { states: { a: {}, b: } }").compareStates(["a"]).missingFromMachine,
  ).toEqual(["b"]);
  expect(
    parseContract(SCHEMA).compareStates(["DRAFT", "OPEN"], { field: "status" }).missingFromMachine,
  ).toEqual(["FILLED"]);
});

it.each([
  ["{ state_field: stauts }", '12:27  the schema has no field "stauts". Did you mean "status"?'],
  [
    "{ state_field: status, states: { FILED: {} } }",
    '12:45  status cannot be "FILED". Did you mean "FILLED"?',
  ],
  [
    "{ states: { A: { required: [fill.prise] } } }",
    '12:40  the schema has no field "fill.prise". Did you mean "price"?',
  ],
  ["{ states: { A: { required: ['legs[].id'] } } }", "12:40  a lifecycle cannot name a field inside a list."],
  [
    "{ states: { A: { required: [fill], optional: [fill] } } }",
    '12:27  "fill" is both required and optional.',
  ],
])("refuses %s", async (lifecycle, problem) => {
  expect(await refusalOf(() => parseContract(`${SCHEMA}lifecycle: ${lifecycle}`))).toEqual([
    `contract:${problem}`,
  ]);
});
