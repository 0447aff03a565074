import { expect, it } from "vitest";
import { parse } from "yaml";
import { decodeJson, duplicateKeys } from "../../src/codec/json.js";
import { rejectedBySink, skippedByOperator, TOMBSTONE_REFUSED } from "../../src/route/findings.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { DEAD_LETTER_REASONS } from "../../src/value/outcome.js";
import { toViolation } from "../../src/value/violation.js";
import { holdsExamples } from "../enforcer/examples.js";
import { findingsOf } from "../enforcer/outcomes.js";
import { codeBlocks } from "../markdown.js";
import { tableUnder } from "./tables.js";

const PAGE = "docs/violations.md";

holdsExamples(PAGE);

it("opens with a real violation", () => {
  const schema = { properties: { nodes: { items: { properties: { is_active: { type: "boolean" } } } } } };
  const [finding] = findingsOf(schema, { nodes: [{}, { is_active: "yes" }] });
  expect(JSON.parse(codeBlocks(PAGE)[0].code)).toEqual(toViolation(finding));
});

it.each(tableUnder(PAGE, "From the schema"))(
  "shows %s",
  ([code], [schema], [value], [expected], [actual]) => {
    expect(findingsOf(parse(schema), parse(value))).toMatchObject([{ code, expected, actual }]);
  },
);

it("has the codes of the decoder and the route, with their fixed words", () => {
  const rows = [...tableUnder(PAGE, "From rules and decoding"), ...tableUnder(PAGE, "From the route")];
  const documented = new Map(rows.map(([[code], , [expected], [actual]]) => [code, { expected, actual }]));
  expect(DEAD_LETTER_REASONS.filter((reason) => !documented.has(reason))).toEqual(["violation", "transform"]);

  const [duplicate] = duplicateKeys(Buffer.from('{"a":1,"a":2}'), DEFAULT_LIMITS);
  for (const { code, expected, actual } of [duplicate, TOMBSTONE_REFUSED, skippedByOperator("an outage")]) {
    expect(documented.get(code)).toEqual({ expected, actual });
  }
  for (const { code, expected } of [
    decodeJson(Buffer.from("{"), DEFAULT_LIMITS).finding,
    rejectedBySink("a", "b"),
  ]) {
    expect(documented.get(code).expected).toBe(expected);
  }
});

it("gives the limits' defaults", () => {
  const listed = tableUnder(PAGE, "Limits").map(([, [name], [value]]) => [name, Number(value)]);
  expect(Object.fromEntries(listed)).toEqual(DEFAULT_LIMITS);
});

it("gives paths their labels", () => {
  const text = { type: "string" };
  const schema = {
    properties: {
      items: { items: { properties: { sku: text } } },
      labels: { additionalProperties: text },
      children: { items: { $ref: "#" } },
      name: text,
    },
  };
  const value = {
    items: [{}, {}, {}, { sku: 1 }],
    labels: { colour: 1 },
    children: [{ children: [{}, {}, { name: 1 }] }],
  };
  const listed = tableUnder(PAGE, "Paths in metrics").map(([[path], [label]]) => ({ path, label }));
  expect(findingsOf(schema, value)).toMatchObject(listed);
});
