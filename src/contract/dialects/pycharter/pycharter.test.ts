import { join } from "node:path";
import { expect, it } from "vitest";
import { folderWith, linesOf, refusalOf } from "../../../../test/contracts/folder.js";
import { loadCatalog } from "../../../catalog/load-catalog.js";
import { defineContract, enforce, loadContract } from "../../../index.js";

const schema = {
  type: "object",
  version: "1.3.0",
  required: ["seats", "gate", "boarded"],
  properties: {
    seats: { type: "integer" },
    gate: { type: "string" },
    boarded: { type: "boolean", default: false },
    pilot: { type: "string" },
  },
};
const coercions = { seats: "coerce_to_integer" };
const validations = { seats: { is_positive: null }, gate: { max_length: { threshold: 3 } } };
const wrapped = {
  coercion_rules: { version: "1.0.0", rules: coercions },
  validation_rules: { version: "1.0.0", rules: validations },
};
const faults = (contract, value) => enforce(contract, value).map(({ path, code }) => `${path} ${code}`);

function expectFlights(contract) {
  expect(contract.version).toBe("1.3.0");
  expect(contract.assert({ seats: "12", gate: "A1", pilot: null })).toEqual({
    seats: 12,
    gate: "A1",
    pilot: null,
    boarded: false,
  });
  expect(faults(contract, { seats: "0", gate: "A100" })).toEqual(["seats is_positive", "gate max_length"]);
  expect(faults(contract, { seats: 1, gate: null })).toEqual(["gate type"]);
}

it.each([
  ["json_schema with wrapped rules", { json_schema: schema, ...wrapped }],
  [
    "the older key schema, with bare rules",
    { schema, coercion_rules: coercions, validation_rules: validations, metadata: {} },
  ],
  ["rules beside a schema's own keywords", { ...schema, ...wrapped }],
  [
    "a manifest",
    {
      api_version: "pycharter.io/v2",
      kind: "DataContract",
      metadata: { name: "f" },
      spec: { json_schema: schema, ...wrapped },
    },
  ],
  [
    "rules as lists",
    {
      json_schema: schema,
      coercion_rules: { rules: [{ id: "a", target: "$.seats", operation: "coerce_to_integer" }] },
      validation_rules: [
        { id: "b", target: "seats", assertion: "is_positive", severity: "error" },
        { id: "c", target: "gate", assertion: "max_length", parameters: { threshold: 3 } },
      ],
    },
  ],
])("reads %s", (_, contract) => {
  expectFlights(defineContract(contract));
});

const FILES = {
  "flights/schema.yaml": schema,
  "flights/coercion_rules.yaml": { name: "flight_coercions", ...wrapped.coercion_rules },
  "flights/validation_rules.yaml": wrapped.validation_rules,
};

it.each(["", "flights", "flights/schema.yaml"])(
  "reads three files as one contract, from %j",
  async (path) => {
    const contract = await loadContract(join(folderWith(FILES), path));
    expect(contract.name).toBe("flights");
    expectFlights(contract);
  },
);

it("blames the file that a rule was written in", async () => {
  const folder = folderWith({
    ...FILES,
    "flights/coercion_rules.yaml": "rules:\n  seats: coerce_to_intger",
    "flights/validation_rules.yaml": "rules:\n  pilot:\n    is_emial:",
  });
  expect(await refusalOf(() => loadContract(folder), folder)).toEqual([
    'flights/coercion_rules.yaml:2:10  unknown coercion "coerce_to_intger". Did you mean "coerce_to_integer"?',
    'flights/validation_rules.yaml:3:5  unknown validation "is_emial". Did you mean "is_email"?',
  ]);
});

it("carries metadata over, and says what it does not enforce", async () => {
  const folder = folderWith({
    "any.yaml": `api_version: pycharter.io/v2
kind: DataContract
metadata:
  name: trips
  version: 2.10
  status: Deprecated
  ownership: { roles: { business_owner: [travel], data_steward: [platform] } }
  governance_rules:
    pii_fields: { fields: [rider] }
    lifecycle: { state_machine_name: trip, machine_version: 1.0, state_field: phase }
spec:
  json_schema:
    properties: { rider: { type: string, maxLength: 2 }, phase: { enum: [booked, done] } }
  coercion_rules: { rules: { ridr: coerce_to_string } }
  data_quality: { targets: { min_overall_score: 90 }, rules: [{ name: unique }] }`,
  });
  const [trips] = (await loadCatalog(folder)).contracts;
  expect(trips).toMatchObject({ name: "trips", version: "2.10.0", status: "deprecated", team: "travel" });
  expect(trips.definition).toMatchObject({
    governance: { stewards: [{ name: "platform" }] },
    lifecycle: { state_field: "phase", machine: { name: "trip", version: "1.0" } },
    quality: { min_score: 90 },
  });
  expect(trips.judge({ rider: "secret" }).findings[0].actual).toBe("REDACTED");
  expect(linesOf(trips.warnings, folder)).toEqual([
    'any.yaml:14:30  the schema has no field "ridr", so this does nothing. Did you mean "rider"?',
    expect.stringMatching(/^any\.yaml:15:\d+ {2}data_quality rules are not checked/),
  ]);
});

it("reads nested fields, nullable coercions and draft 4's exclusive bounds", () => {
  const fare = { type: "number", minimum: 0, exclusiveMinimum: true };
  const contract = defineContract({
    json_schema: {
      properties: {
        legs: { type: "array", items: { properties: { fare, kind: { const: "air", default: "air" } } } },
      },
    },
    coercion_rules: { "legs[].fare": "coerce_to_nullable_float" },
  });
  expect(contract.assert({ legs: [{ fare: "" }, { fare: "2.5", kind: null }] })).toEqual({
    legs: [
      { fare: null, kind: "air" },
      { fare: 2.5, kind: null },
    ],
  });
  expect(faults(contract, { legs: [{ fare: 0 }] })).toEqual(["legs[0].fare exclusiveMinimum"]);
});

it.each([
  [
    { json_schema: schema, validaton_rules: validations },
    'validaton_rules  unknown key "validaton_rules". Did you mean "validation_rules"?',
  ],
  [
    { json_schema: schema, validation_rules: { seats: { is_positive: { severity: "warning" } } } },
    "validation_rules.seats.is_positive.severity  a validation is always an error. Write a warning as a rule in a Weir contract.",
  ],
  [{ schema, metadata: {}, rules: [] }, 'metadata  unknown key "metadata".'],
])("refuses what it would only half enforce (%#)", async (contract, problem) => {
  expect(await refusalOf(() => defineContract(contract))).toContain(`contract:${problem}`);
});
