import { expect, it } from "vitest";
import { refusalOf } from "../../../../test/contracts/folder.js";
import { HEAD, loadOdcs, warningsOf, withProperty } from "../../../../test/contracts/odcs.js";
import { parseNumber } from "../../../value/exact-number.js";

const typed = (type, options, more = "") =>
  `logicalType: ${type}, logicalTypeOptions: { ${options} }, ${more}`;

it.each([
  ["logicalType: string", ["a", null, undefined], [1]],
  ["logicalType: boolean, required: true", [false], [null, undefined, "true"]],
  ["required: true", [0, "", [], {}], [null, undefined]],
  [typed("string", "minLength: 2, maxLength: 3, pattern: ^a"), ["ab"], ["a", "abcd", "bb"]],
  [typed("string", "format: ipv4"), ["192.0.2.1"], ["a"]],
  [
    typed("number", "minimum: 0, exclusiveMinimum: true, maximum: 5, exclusiveMaximum: false"),
    [0.5, 5],
    [0, 6],
  ],
  [typed("integer", "exclusiveMinimum: 0, multipleOf: 2"), [2, 2 ** 40], [0, 3, 2.5]],
  [typed("integer", "format: i8, minimum: -500, maximum: 9"), [-128, 9], [-129, 10]],
  [typed("integer", "format: i32"), [2 ** 31 - 1], [2 ** 31]],
  [
    typed("integer", "format: u64"),
    [0, parseNumber("18446744073709551615")],
    [-1, parseNumber("18446744073709551616")],
  ],
  [typed("number", "format: f32"), [0.1], [1e39]],
  [
    typed("array", "maxItems: 2, uniqueItems: true", "items: { logicalType: integer }"),
    [[1, null]],
    [[1, 1], [1, 2, 3], ["a"]],
  ],
  ["items: { properties: [{ name: y, required: true }], required: true }", [[{ y: 1 }]], [[{}], [null]]],
  [typed("object", "required: [y], maxProperties: 1"), [{ y: null }], [{}, { y: 1, z: 1 }]],
  ["properties: [{ name: y, physicalName: z, required: true }]", [{ z: 1 }], [{ y: 1 }]],
  ["logicalType: date", ["2024-02-29"], ["2026-02-29", "2026-01-05T10:00:00Z"]],
  ["logicalType: timestamp", ["2026-01-05T10:00:00Z"], ["2026-01-05T10:00:00"]],
  [
    typed("timestamp", "timezone: false"),
    ["2026-01-05 10:00:00.5"],
    ["2026-01-05T10:00:00Z", "1900-02-29 10:00:00"],
  ],
  [
    "logicalType: date, physicalType: timestamp",
    ["2000-02-29 10:00:00", "2026-01-05T10:00:00Z"],
    ["2026-01-05"],
  ],
  ["logicalType: timestamp, physicalType: timestamp-millis", [1767607200000], ["2026-01-05T10:00:00Z"]],
  [typed("time", "minimum: '09:00:00'"), ["09:00:00", "08:00:00-02:00"], ["08:59:59", "24:00:00"]],
  [typed("date", "format: dd.MM.yy"), ["05.01.26"], ["05-01-26", "05.13.26"]],
  [
    typed("time", `format: "h:mm[:ss] 'o''clock' a"`),
    ["9:05 o'clock AM", "12:05:01 o'clock PM"],
    ["13:05 o'clock PM"],
  ],
  [
    typed("date", "exclusiveMinimum: 2020-01-01, maximum: 2021-01-01"),
    ["2021-01-01", null],
    ["2020-01-01", "2021-01-02"],
  ],
  [
    typed(
      "timestamp",
      "format: 'yyyy-MM-dd HH:mm:ssZ', minimum: '2020-01-01 00:00:00+10:00', defaultTimezone: Asia/Tokyo",
    ),
    ["2019-12-31 14:00:00Z", "2020-01-01 00:00:00+1000"],
    ["2019-12-31 13:59:59Z", "2020-06-01 00:00:00"],
  ],
  [`items: { ${typed("date", "minimum: 2020-01-01")} }`, [["2020-01-01"]], [["2020-01-01", "2019-01-01"]]],
])("enforces %s", (keys, valid, invalid) => {
  const contract = withProperty(keys);
  const passes = (x) => contract.judge(x === undefined ? {} : { x }).findings.length === 0;
  expect([...valid, ...invalid].filter(passes)).toEqual(valid);
  expect(contract.warnings).toEqual([]);
});

it.each([
  [
    typed("string", "format: emial"),
    'the format of x is not enforced: Weir has no format "emial". Did you mean "email"?',
  ],
  [typed("date", "format: d MMM yyyy"), "the format of x is not enforced: Weir reads formats made of digits"],
  [
    typed("date", "format: dd.MM.yyyy, minimum: 01.01.2020"),
    "the minimum of x is not enforced: only times in ISO",
  ],
  [typed("date", "maximum: soon"), "the maximum of x is not enforced: the text is not a date"],
  [typed("timestamp", "minimum: 2020-01-01, defaultTimezone: Asia/Tokyo"), "can only be read as UTC"],
  ["relationships: [{ to: other.id }]", "a relationship of x is not enforced"],
])("warns of %s", (keys, text) => {
  expect(withProperty(keys).warnings).toMatchObject([{ line: 6, message: expect.stringContaining(text) }]);
});

it.each([
  ["classification: Restricted", "REDACTED"],
  ["tags: [PII]", "REDACTED"],
  ["classification: Public", "7"],
])("with %s, shows a bad value as %s", (keys, actual) => {
  expect(withProperty(typed("integer", "maximum: 1", keys)).judge({ x: 7 }).findings).toMatchObject([
    { actual },
  ]);
});

it.each([
  ["requried: true", 'c.yaml:6:16  unknown key "requried". Did you mean "required"?'],
  ["logicalType: text", "c.yaml:6:29  schema[0].properties[0].logicalType must be"],
  [typed("string", "minimum: 1"), 'c.yaml:6:59  unknown key "minimum".'],
  [typed("string", "pattern: '(a'"), "c.yaml:6:68  "],
  [typed("integer", "format: i7"), "format must be one of i8 to i128"],
  ["logicalTypeOptions: { minimum: 1 }", "logicalTypeOptions needs a logicalType."],
  ["logicalType: string, items: {}", 'only "logicalType: array" has items.'],
  ["properties: [{ name: y }, { name: y }]", 'another property is named "y" too.'],
  ["properties: [{}]", "a property needs a name."],
])("refuses %s", async (keys, text) => {
  expect(await refusalOf(() => withProperty(keys))).toEqual([expect.stringContaining(text)]);
});

it.each(["", "schema: []"])("says that a contract has no schema: %j", (schema) => {
  const contract = loadOdcs(`${HEAD}name: My Shop\n${schema}`);
  expect([contract.name, ...warningsOf(contract)]).toEqual([
    "My-Shop",
    "this contract has no schema, so every message passes.",
  ]);
});

it("refuses ODCS 2", async () => {
  expect(await refusalOf(() => loadOdcs("apiVersion: v2.2.0\nkind: DataContract"))).toEqual([
    "c.yaml:1:13  apiVersion must be of ODCS 3, such as v3.1.0.",
  ]);
});
