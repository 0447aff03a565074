import { expect, test } from "vitest";
import { History } from "../../src/evolution/diff/history.js";
import { defineContract } from "../../src/index.js";
import { Contract } from "../../src/library/contract.js";

const NOW = Date.parse("2027-01-01");
const compiled = ([version, n, more]) =>
  Contract.versionOf(defineContract({ name: "c", version, schema: { properties: n ? { n } : {} }, ...more }))
    .contract;

function faults(versions, base) {
  const contracts = versions.map(compiled);
  const history = new History(
    contracts,
    base && { ref: "main", contracts: base.map(compiled) },
    undefined,
    NOW,
  );
  return [
    ...contracts.flatMap((contract) => history.faultsOf(contract).map(({ problem }) => problem.message)),
    ...history.deleted().map(({ version }) => `deleted ${version}`),
  ];
}
const [WIDE, NARROW] = [{ type: "number" }, { type: "integer" }];
const leaving = (sunset) => ({ ...WIDE, deprecated: true, sunset });
const like = (texts) => texts.map((text) => expect.stringContaining(text));

test.each([
  [
    "a break in a minor version",
    [
      ["1.0.0", WIDE],
      ["1.1.0", NARROW],
    ],
    ["promises backward compatibility with 1.0.0, and does not keep it. Number it 2.0.0."],
  ],
  [
    "a break in a major version",
    [
      ["1.0.0", WIDE],
      ["2.0.0", NARROW],
    ],
    [],
  ],
  [
    "a break below 1.0.0",
    [
      ["0.1.0", WIDE],
      ["0.1.1", NARROW],
      ["0.2.0", { type: "string" }],
    ],
    ["Number it 0.2.0."],
  ],
  [
    "a forward promise",
    [
      ["1.0.0", NARROW],
      ["1.1.0", WIDE, { compatibility: "forward" }],
    ],
    ["promises forward"],
  ],
  [
    "no promise",
    [
      ["1.0.0", WIDE],
      ["1.1.0", NARROW, { compatibility: "none" }],
    ],
    [],
  ],
  [
    "a compatible change in a patch",
    [
      ["1.0.0", NARROW],
      ["1.0.1", WIDE],
    ],
    ["more than a patch of 1.0.0 may. Number it 1.1.0."],
  ],
  [
    "words in a patch",
    [
      ["1.0.0", WIDE],
      ["1.0.1", { ...WIDE, description: "A count." }],
    ],
    [],
  ],
  [
    "a break behind a draft",
    [
      ["1.0.0", WIDE],
      ["1.1.0", NARROW, { status: "draft" }],
      ["1.2.0", NARROW],
    ],
    ["1.1.0 promises", "1.2.0 promises"],
  ],
  [
    "a field gone early",
    [["1.0.0", leaving("2027-06-30")], ["2.0.0"]],
    ["removes n before its sunset on 2027-06-30"],
  ],
  ["a field gone in time", [["1.0.0", leaving("2026-06-30")], ["1.1.0"]], []],
])("%s", (_, versions, expected) => {
  expect(faults(versions)).toEqual(like(expected));
});

test.each([
  [
    "an edit",
    [["1.0.0", NARROW]],
    [["1.0.0", WIDE, { strict: true }]],
    ["has been edited since: strict, schema."],
  ],
  [
    "a new status and sunset",
    [["1.0.0", WIDE]],
    [["1.0.0", WIDE, { status: "deprecated", sunset: "2030-01-01" }]],
    [],
  ],
  ["an edited draft", [["1.0.0", WIDE, { status: "draft" }]], [["1.0.0", NARROW]], []],
  ["a number raised in place", [["1.0.0", WIDE]], [["1.1.0", NARROW]], ["1.1.0 promises", "deleted 1.0.0"]],
  ["a retired version deleted", [["1.0.0", WIDE, { status: "retired" }]], [["2.0.0", WIDE]], []],
  ["a compatible edit without versions", [[undefined, NARROW]], [[undefined, WIDE]], []],
  ["a break without versions", [[undefined, WIDE]], [[undefined, NARROW]], ["with what it was at the base"]],
])("since the base: %s", (_, base, versions, expected) => {
  expect(faults(versions, base)).toEqual(like(expected));
});
