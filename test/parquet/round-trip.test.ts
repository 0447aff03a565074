import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { decodeJson } from "../../src/codec/json.js";
import { ExactNumber } from "../../src/value/exact-number.js";
import { isJsonObject, jsonEqual } from "../../src/value/json-value.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { stringifyJson } from "../../src/value/stringify.js";
import { folderWith } from "../weir.js";
import { contractOf, readFile, writeFile } from "./files.js";

const newFile = () => join(folderWith().path, "out.parquet");

function withoutNulls(value) {
  if (Array.isArray(value)) return value.map(withoutNulls);
  if (!isJsonObject(value)) return value;
  const members = Object.entries(value).filter(([, member]) => member !== null);
  return Object.fromEntries(members.map(([key, member]) => [key, withoutNulls(member)]));
}
const decoded = (texts) => texts.map((text) => withoutNulls(decodeJson(Buffer.from(text), DEFAULT_LIMITS)));

const numbers = [
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.bigInt(-(2n ** 64n), 2n ** 64n),
  fc
    .tuple(fc.bigInt(-(10n ** 25n), 10n ** 25n), fc.integer({ min: -20, max: 20 }))
    .map(([digits, power]) => new ExactNumber(`${digits}e${power}`)),
];
const scalars = [
  ...numbers,
  fc.oneof(...numbers),
  fc.boolean(),
  fc.string({ unit: "binary" }),
  fc.constantFrom("a", "\ud800"),
];
const key = fc.constantFrom("a", "b", "a.b", "", "__proto__", "constructor", "list");
const objectOf = (members) =>
  fc
    .subarray(members)
    .chain((some) =>
      fc
        .tuple(...some.map(([, value]) => value))
        .map((values) => Object.fromEntries(values.map((value, at) => [some[at][0], value]))),
    );
/** Kinds of values, so that most columns have one type, and some have several. */
const { kind } = fc.letrec((tie) => ({
  kind: fc
    .oneof(
      { maxDepth: 3 },
      fc.constantFrom(...scalars),
      tie("kind").map((item) => fc.array(item, { maxLength: 3 })),
      fc.array(fc.tuple(key, tie("kind")), { maxLength: 3 }).map(objectOf),
      fc.tuple(tie("kind"), tie("kind")).map((both) => fc.oneof(...both)),
    )
    .map((values) => fc.option(values)),
}));

test("any records come back with the same values", async () => {
  const file = newFile();
  const records = fc
    .tuple(kind, kind)
    .chain(([x, y]) => fc.array(fc.record({ x, y }), { minLength: 1, maxLength: 25 }));
  const property = fc.asyncProperty(records, async (given) => {
    const texts = given.map(stringifyJson);
    await writeFile(file, texts);
    const back = await readFile(file);
    expect(jsonEqual(decoded(back), decoded(texts)), `${texts}\n${back}`).toBe(true);
  });
  await fc.assert(property, { seed: 11, numRuns: 60 });
});

test("only what can be no row is refused, and it leaves no column behind", async () => {
  const file = newFile();
  const wide = JSON.stringify(Object.fromEntries(Array.from({ length: 1001 }, (_, at) => [`k${at}`, at])));
  const { answers } = await writeFile(file, ["{}", '{"a":1}', "[1]", "{", null, wide, '{"\\ud800":1}', "{}"]);
  expect(answers.map((answer) => answer.cause ?? answer)).toEqual([
    "a row needs a JSON object with a field in it",
    "confirmed",
    ...Array(3).fill("a row can hold only a JSON object"),
    "its fields would take the file past 1000 columns",
    "a field's name is not valid Unicode",
    "confirmed",
  ]);
  expect(await readFile(file)).toEqual(['{"a":1}', '{"a":null}']);
});

test("a column that falls back to JSON is named in a warning, and one whose keys are data is kept", async () => {
  const file = newFile();
  const texts = Array.from({ length: 300 }, (_, at) =>
    JSON.stringify({ id: at || "none", seen: { [at]: 1 } }),
  );
  expect((await writeFile(file, texts)).warnings).toEqual([
    `file:${file}: no Parquet type keeps all the values in "id", so they are written as JSON text`,
  ]);
  expect(await readFile(file)).toEqual(texts);
});

test.each([
  "2016-12-31T23:59:60Z",
  "2026-01-05T10:00:00.1234567891Z",
  "2026-02-30T10:00:00Z",
  "2026-01-05T10:00:00",
  "9999-12-31T23:59:59.999999999Z",
  "soon",
])("a column with %s, which no timestamp keeps, stays text", async (at) => {
  const file = newFile();
  const texts = ["2026-01-05T11:00:00+01:00", at].map((each) => JSON.stringify({ at: each }));
  await writeFile(file, texts, [contractOf({ at: { type: "string", format: "date-time" } })]);
  expect(await readFile(file)).toEqual(texts);
});

test("a null is read as left out where only that fits the contract", async () => {
  const file = newFile();
  const text = { type: "string" };
  const properties = { optional: text, required: text, nullable: { type: ["string", "null"] } };
  const inner = { type: "array", items: { type: "object", properties } };
  const contracts = [contractOf({ ...properties, inner }, ["required"])];
  await writeFile(file, ['{"inner":[{}]}'], contracts);
  expect(await readFile(file, contracts)).toEqual([
    '{"required":null,"nullable":null,"inner":[{"nullable":null}]}',
  ]);
});

test("a recursive contract gives a finite table", async () => {
  const file = newFile();
  const texts = ['{"name":"a","children":[{"name":"b","children":[{"name":"c","children":[]}]}]}'];
  await writeFile(file, texts, [
    contractOf({ name: { type: "string" }, children: { type: "array", items: { $ref: "#" } } }),
  ]);
  expect(await readFile(file)).toEqual(texts);
});

test("a file with any one byte changed is read or refused, and never taken for an outage", async () => {
  const file = newFile();
  await writeFile(file, ['{"n":1,"list":[{"text":"secret"}]}', '{"n":2,"list":[]}']);
  const whole = readFileSync(file);
  const failures = [];
  for (let at = 4; at < whole.length; at++) {
    writeFileSync(
      file,
      whole.map((byte, index) => (index === at ? byte ^ (at % 2 ? 0xff : 0x04) : byte)),
    );
    await readFile(file).catch(({ code, message }) => failures.push(`${code} ${message}`));
  }
  expect(failures.length).toBeGreaterThan(whole.length / 4);
  expect(
    failures.filter((text) => !text.startsWith("invalid_input cannot read") || text.includes("secret")),
  ).toEqual([]);
});

test("a run with no record and no contract gives a file that can be read", async () => {
  const file = newFile();
  await writeFile(file, []);
  expect(await readFile(file)).toEqual([]);
});
