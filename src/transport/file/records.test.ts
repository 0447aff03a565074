import fc from "fast-check";
import { expect, test } from "vitest";
import { ReadAhead } from "./read-ahead.js";
import { readRecords } from "./records.js";
import { asUtf8 } from "./utf8.js";

/** `[line, text]` for each record, or `[line, "!fault"]`. */
async function recordsOf(content, { chunkSize = 7, ...reading } = {}) {
  const bytes = Buffer.from(content);
  async function* chunks() {
    for (let at = 0; at < bytes.length; at += chunkSize) yield bytes.subarray(at, at + chunkSize);
  }
  const found = [];
  const settings = { name: "data.json", lines: false, opensArrays: true, maxRecordBytes: 1e6, ...reading };
  for await (const records of readRecords((await asUtf8(new ReadAhead(chunks()))).chunks, settings)) {
    for (const { line, bytes, fault } of records) found.push([line, fault ? `!${fault}` : bytes.toString()]);
  }
  return found;
}

const TWO = '{"a":"é"}\n{"a":2}\n';
const utf16 = Buffer.from(`\uFEFF${TWO}`, "utf16le");

test.each([
  ["as it is", TWO],
  ["without its last line end", TWO.trimEnd()],
  ["with CRLF", TWO.replaceAll("\n", "\r\n")],
  ["with CR", TWO.replaceAll("\n", "\r")],
  ["with a byte-order mark", `\uFEFF${TWO}`],
  ["in UTF-16", utf16],
  ["in UTF-16 without a mark", utf16.subarray(2)],
  ["in big-endian UTF-16", Buffer.from(utf16).swap16()],
  ["with blank lines after it", `${TWO}\n  \t\r\n`],
])("JSON Lines %s", async (_name, content) => {
  for (const lines of [true, false]) {
    expect(await recordsOf(content, { lines })).toEqual([
      [1, '{"a":"é"}'],
      [2, '{"a":2}'],
    ]);
  }
});

test.each(['{"a":', '{"a":"open', "nonsense", '{"a":1}}', '{"a":[1,'])(
  "the broken line %s costs one record",
  async (broken) => {
    expect(await recordsOf(`${broken}\n${TWO}`)).toEqual([
      [1, broken],
      [2, '{"a":"é"}'],
      [3, '{"a":2}'],
    ]);
    expect(await recordsOf(`${TWO}${broken}\n${TWO}`)).toHaveLength(5);
  },
);

test("an array's items are records, each with the line where it starts", async () => {
  expect(await recordsOf('\n[\n  {\n    "a": "]\\"},"\n  },\n  7, [1],"x"\n]\n')).toEqual([
    [3, '{\n    "a": "]\\"},"\n  }'],
    [6, "7"],
    [6, "[1]"],
    [6, '"x"'],
  ]);
});

test("an indented array is read as one, although its file is named as JSON Lines", async () => {
  expect(await recordsOf("[\n  {}\n]\n", { lines: true })).toEqual([[2, "{}"]]);
});

test("an array is one record for a contract that describes arrays", async () => {
  expect(await recordsOf("[\n1,\n2]", { opensArrays: false })).toEqual([[1, "[\n1,\n2]"]]);
  expect(await recordsOf("[1]\n[2]\n", { opensArrays: false })).toEqual([
    [1, "[1]"],
    [2, "[2]"],
  ]);
});

test("an object that is not indented is still one record", async () => {
  const text = '{"items": [\n{"a":1},\n{"a":2}\n]}';
  expect(await recordsOf(text)).toEqual([[1, text]]);
});

test.each([
  ["[{},\n{}", "!the file ends before its array is closed"],
  ["[{},\n]", "!a comma after the last item"],
  ["[{}\n{}]", "!no comma between two items"],
  ["[{},\n,{}]", "!a comma with no item before it"],
  ['[{},\n{"a":', '{"a":'],
])("%j is not taken for a whole file", async (content, wanted) => {
  expect(await recordsOf(content)).toContainEqual([2, wanted]);
});

test.each(["", "\n\n", "[]", "[\n]\n"])("%j holds no record", async (content) => {
  expect(await recordsOf(content)).toEqual([]);
});

test("a record that never ends is refused at the limit, with its line", async () => {
  await expect(recordsOf(`${TWO}"${"x".repeat(200)}`, { maxRecordBytes: 100 })).rejects.toThrow(
    "data.json:3  this record does not end within 100 bytes",
  );
});

test("any objects come back whole, as lines, as documents or as an array, however the file is cut", async () => {
  const objects = fc.array(fc.dictionary(fc.string({ unit: "binary" }), fc.jsonValue()), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(
      objects,
      fc.integer({ min: 1, max: 50 }),
      fc.constantFrom(0, 2),
      async (values, chunkSize, indent) => {
        const apart = values.map((value) => JSON.stringify(value, null, indent)).join("\n");
        for (const content of [apart, JSON.stringify(values, null, indent)]) {
          const texts = (await recordsOf(content, { chunkSize })).map(([, text]) =>
            JSON.stringify(JSON.parse(text)),
          );
          expect(texts).toEqual(values.map((value) => JSON.stringify(value)));
        }
      },
    ),
    { seed: 11, numRuns: 200 },
  );
});
