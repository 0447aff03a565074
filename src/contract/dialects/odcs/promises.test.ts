import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { refusalOf } from "../../../../test/contracts/folder.js";
import { HEAD, loadOdcs, warningsOf, withProperty } from "../../../../test/contracts/odcs.js";
import { LoadError } from "../../../errors/load-error.js";
import { odcsFile, property, qualityCheck } from "./format.js";

const checked = (check, type = "string") => withProperty(`logicalType: ${type}, quality: [{ ${check} }]`);
const counting = (where) => `type: sql, query: ${JSON.stringify(`select count(*) from ${where}`)}, mustBe: 0`;

describe("a quality check", () => {
  it.each([
    ["metric: nullValues, mustBe: 0", [""], [null, undefined]],
    ["rule: nullCheck, mustBeLessThan: 1", [""], [null]],
    [
      "metric: missingValues, arguments: { missingValues: [null, '', n/a] }, mustBe: 0",
      ["a"],
      [null, "", "n/a"],
    ],
    ["metric: missingValues, arguments: { missingValues: [''] }, mustBeBetween: [0, 0]", [null], [""]],
    [
      `metric: invalidValues, arguments: { validValues: [1.10, "it's"] }, mustBe: 0`,
      ["1.10", "it's", null],
      ["1.1"],
    ],
    ["metric: invalidValues, arguments: { pattern: '^\\d$' }, mustBeLessOrEqualTo: 0", ["1", null], ["a"]],
    ["rule: validValues, validValues: [a], mustBe: 0", ["a"], ["b"]],
    [counting("{object} where {property} = '{property}' -- why"), ["a", null], ["{property}"]],
    [counting('shop."T" WHERE length(X) > 1;'), ["a"], ["ab"]],
    ["type: custom, engine: weir, implementation: { cel: has(message.x) }", ["a"], [null]],
  ])("%s is a rule", (check, valid, invalid) => {
    const contract = checked(check);
    const verdicts = [...valid, ...invalid].map(
      (x) => contract.judge(x === undefined ? {} : { x }).findings[0]?.severity,
    );
    expect(verdicts).toEqual([...valid.map(() => undefined), ...invalid.map(() => "error")]);
    expect(contract.warnings).toEqual([]);
  });

  it.each([
    ["mustBeLessOrEqualTo: 7, unit: percent, id: few", { name: "few", severity: "warning", mostly: 0.93 }],
    ["mustBeLessThan: 1, unit: percent", { name: "x_nullValues", severity: "warning", mostly: 0.99 }],
    ["mustBe: 0, severity: info", { name: "x_nullValues", severity: "warning" }],
  ])("with %s forwards the message", (limit, rule) => {
    expect(checked(`metric: nullValues, ${limit}`).definition.rules).toEqual([
      { ...rule, sql: '"x" IS NOT NULL' },
    ]);
  });

  it("holds for every item of an array, under a name of its own", () => {
    const check = "{ metric: nullValues, mustBe: 0 }";
    const contract = withProperty(`items: { properties: [{ name: 'y"z', quality: [${check}, ${check}] }] }`);
    expect(contract.judge({ x: [{ 'y"z': 1 }] }).findings).toEqual([]);
    expect(contract.judge({ x: [{ 'y"z': 1 }, {}] }).findings.map(({ rule }) => rule.slice(-12))).toEqual([
      "]_nullValues",
      "nullValues_2",
    ]);
  });

  it.each([
    ["description: It is right.", "it is in words"],
    ["metric: rowCount, mustBeGreaterThan: 1", "a stream has no total of rows"],
    ["metric: nullValues, mustBeLessThan: 10", "Allow 0, or use unit: percent"],
    ["metric: nullValues, mustBe: 5, unit: percent", "only an upper limit"],
    ["metric: nullValues, mustBeBetween: [1, 5], unit: percent", "only an upper limit"],
    ["metric: nullValues", "only an upper limit"],
    ["metric: invalidValues, mustBe: 0", "neither validValues nor a pattern"],
    [
      "metric: invalidValues, arguments: { pattern: a, validValue: [a] }, mustBe: 0",
      'Did you mean "validValues"',
    ],
    ["rule: countCheck", 'Weir does not know the rule "countCheck"'],
    ["type: custom, engine: soda, implementation: a", 'it is for the engine "soda"'],
    ["type: sql, query: select max(x) from t, mustBe: 0", "judges one row at a time"],
    [counting("other where x = 'a'"), "it reads another table"],
    [counting("t where x = 'a') or (x = 'b'"), ""],
    [counting("t where x = 'a' group by x"), ""],
    [counting("t where soundex(x) = 'a'"), 'unknown function "SOUNDEX"'],
    [
      "metric: duplicateValues, arguments: { properties: [y] }, mustBe: 0",
      "must name properties of this object",
    ],
  ])("%s gets a warning", (check, cause) => {
    const { warnings, definition } = checked(check);
    expect(warnings).toMatchObject([
      { line: 6, message: expect.stringMatching(`check of x is not enforced: .*${cause}`) },
    ]);
    expect([definition.rules, definition.quality]).toEqual([[], undefined]);
  });

  it("for Weir's own engine is refused at its fault", async () => {
    expect(
      await refusalOf(() => checked("type: custom, engine: weir, implementation: { sql: 1 < y }")),
    ).toEqual([expect.stringMatching(/^c\.yaml:6:104 .*no field "y"/)]);
  });
});

it("counts repeats of one key, and warns of the others", () => {
  const keyed = withProperty(
    "primaryKey: true",
    "  - { name: y, primaryKey: true }\n  - { name: z, unique: true }",
  );
  expect(keyed.definition.quality.duplicates).toMatchObject({ key: ["x", "y"], max_rate: 0 });
  expect(warningsOf(keyed)).toEqual([
    "the primary key (x, y) is only measured: recent repeats are counted, and forwarded.",
    "the uniqueness of z is not enforced: repeats are counted for one key, that of the primary key (x, y).",
  ]);
  const lenient = checked("metric: duplicateValues, mustBeLessThan: 2, unit: percent");
  expect([lenient.definition.quality.duplicates, lenient.warnings]).toMatchObject([
    { key: ["x"], max_rate: 0.02 },
    [],
  ]);
});

it("holds a stream to the service levels that it can show", () => {
  const contract = withProperty(
    "physicalName: at, logicalType: timestamp",
    `- { name: other }
slaDefaultElement: t.x
slaProperties:
- { property: latency, value: 1, unit: d, element: other.y }
- { property: latency, value: 1, unit: d, element: t.nothing }
- { property: latency, value: 1.5, unit: hours }
- { property: frequency, value: 1, unit: fortnight }
- { property: frequency, value: 10 min }
- { property: endOfLife, value: 2042-05-12T09:30:10-08:00 }
- { property: retention, value: 3, unit: y }`,
  );
  expect(contract.definition).toMatchObject({
    sunset: "2042-05-12T09:30:10-08:00",
    quality: { freshness: { field: "at", max_age: 5_400_000 }, max_silence: 600_000 },
    governance: { service_levels: { latency: "1 d; 1.5 hours", retention: "3 y" } },
  });
  expect(contract.warnings.map(({ line }) => line)).toEqual([11, 13, 16]);
});

it.each([
  [
    "team: { name: checkout, members: [{ username: a, role: Owner }, { username: b, dateOut: 2020-01-01 }] }",
    "checkout",
  ],
  ["team: [{ username: b, role: Owner, dateOut: 2020-01-01 }, { username: a, role: Data Owner }]", "a"],
])("reads %s", (text, team) => {
  const { definition } = withProperty(
    "",
    `${text}\nsupport: [{ channel: mail, url: "mailto:shop@example.com" }]`,
  );
  expect(definition.governance).toMatchObject({
    owner: { team, contact: "shop@example.com" },
    stewards: [{ name: "a" }],
  });
});

it.each([
  ["In Development", "draft", 0],
  ["production", "active", 0],
  ["archived", "retired", 0],
  ["signed off", "draft", 1],
])("reads the status %s as %s", (word, status, warnings) => {
  const contract = withProperty("", `status: ${word}\nversion: 1.10`);
  expect([contract.status, contract.version, contract.warnings.length]).toEqual([status, "1.10.0", warnings]);
});

it("is never a crash, whatever stands under a key", () => {
  const words = fc.constantFrom(
    "",
    "x",
    "sql",
    "custom",
    "weir",
    "date",
    "array",
    "invalidValues",
    "duplicateValues",
    0,
  );
  const value = fc.oneof(words, words, fc.jsonValue({ maxDepth: 1 }), fc.array(words, { maxLength: 2 }));
  const some = (form) => fc.dictionary(fc.constantFrom(...Object.keys(form.shape)), value, { maxKeys: 2 });
  let loaded = 0;
  for (const [file, field, check] of fc.sample(fc.tuple(some(odcsFile), some(property), some(qualityCheck)), {
    seed: 1,
    numRuns: 600,
  })) {
    const quality = [{ metric: "missingValues", mustBe: 0, ...check }];
    const schema = [{ name: "t", properties: [{ name: "x", quality, ...field }] }];
    const entries = Object.entries({ schema, ...file }).filter(([key]) => !HEAD.includes(`${key}:`));
    try {
      loadOdcs(HEAD + entries.map(([key, entry]) => `${key}: ${JSON.stringify(entry)}`).join("\n"));
      loaded++;
    } catch (error) {
      if (!(error instanceof LoadError)) throw error;
    }
  }
  expect(loaded).toBeGreaterThan(60);
});
