import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { contractWith, validate } from "./validate.js";

const PEOPLE = contractWith(
  "{ id: integer, name: string, amount: number, active: boolean, born: date, address: { zip: string }, note: string? }",
);
const RECORDS = [
  { id: 1, name: "Zoë “€”", amount: 1234.5, active: true, born: "1990-01-05", address: { zip: "01234" } },
  { id: 2, name: "Bo", amount: -19.99, active: false, born: "1985-12-25", address: { zip: "00" }, note: "x" },
];
const TABLE = [
  ["id", "name", "amount", "active", "born", "address.zip", "note"],
  ["1", "Zoë “€”", "1234.5", "true", "1990-01-05", "01234", ""],
  ["2", "Bo", "-19.99", "false", "1985-12-25", "00", "x"],
];

/** The table, with the cells of some columns written another way. */
function csv(delimiter = ",", changed = {}) {
  const cellAt = (cell, row, column) => (row > 0 && changed[TABLE[0][column]]?.[row - 1]) || cell;
  return TABLE.map(
    (cells, row) => `${cells.map((cell, at) => cellAt(cell, row, at)).join(delimiter)}\n`,
  ).join("");
}
const CLEAN = csv();
const utf16 = (text) => Buffer.from(`\uFEFF${text}`, "utf16le");
const windows1252 = (text) => Buffer.from(text.replace("“€”", "\x93\x80\x94"), "latin1");
const withHeader = (header) => CLEAN.replace(/.*/, header);

describe("CSV gives the clean file's records", () => {
  test.each([
    ["as it is", CLEAN, "CSV with commas, header on line 1"],
    ["with semicolons", csv(";"), "CSV with semicolons"],
    ["with tabs", csv("\t"), "CSV with tabs"],
    ["with bars", csv("|"), "CSV with bars"],
    ["with a sep= line", `sep=^\r\n${csv("^")}`, 'CSV with "^", header on line 2\n'],
    ["with a byte-order mark", `\uFEFF${CLEAN}`, "in UTF-8"],
    ["in UTF-16", utf16(csv("\t")), "in UTF-16"],
    ["in UTF-16 with no mark", utf16(CLEAN).subarray(2), "in UTF-16"],
    ["in big-endian UTF-16", utf16(CLEAN).swap16(), "in UTF-16"],
    ["in Windows-1252", windows1252(CLEAN), "Windows-1252, as line 2 shows (--encoding)"],
    ["gzipped", gzipSync(utf16(CLEAN))],
    ["with CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["with CR", CLEAN.replaceAll("\n", "\r")],
    ["with CR CR LF", CLEAN.replaceAll("\n", "\r\r\n")],
    ["with mixed line ends, and none at the end", CLEAN.replace("\n", "\r\n").trimEnd()],
    ["with every cell quoted", TABLE.map((cells) => `"${cells.join('","')}"\n`).join("")],
    ["with blank rows", `${CLEAN.replaceAll("\n", "\n\n  \n,,,,,,\n")}\x1a`],
    ["with empty columns at the end", CLEAN.replaceAll("\n", ",,\n")],
    ["with a delimiter after each row but the header", CLEAN.replaceAll("\n", ",\n").replace(",\n", "\n")],
    ["with titles", `People, by id\nname,Staff list\n\n${CLEAN}`, "line 4; 2 rows above it are skipped"],
    ["with a title as wide as the table", `People;;;;;;\n${csv(";")}`, "header on line 2"],
    ["with labels above its header", `No.,Who,Sum,On,Born,Zip,Remark\n${CLEAN}`, "header on line 2"],
    ["with a header in capitals", withHeader(TABLE[0].join().toUpperCase()), "another spelling of id, name"],
    ["with spaces in its header", withHeader(" id ,name\u00a0,amount,active, born,Address . Zip,note")],
    ["with a space after each delimiter", csv(", "), "spaces around cells dropped (--trim)"],
    ["with TRUE and FALSE", csv(",", { active: ["TRUE", "False"] })],
    ["with yes and no", csv(",", { active: ["yes", "NO"] })],
    ["with 1 and 0", csv(",", { active: ["1", "0"] })],
    ["with t and f", csv(",", { active: ["t", "f"] })],
    ["with decimal commas", csv(";", { amount: ["1234,5", "-19,99"] }), "decimal comma, as line 2 shows"],
    ["with points between thousands", csv(";", { amount: ["1.234,50", "-19,99"] })],
    ["with spaces between thousands", csv(";", { amount: ["1\u202f234,5", "−19,99"] })],
    ["with commas between thousands", csv(",", { amount: ['"1,234.50"'] })],
    ["with apostrophes between thousands", csv(";", { amount: ["1'234.5"] })],
    ["with exponents, padding and zeros", csv(",", { id: [" 001", "2.0"], amount: ["1.2345E+03"] })],
    ["with the day first", csv(",", { born: ["05/01/1990", "25/12/1985"] }), "day first, as line 3 shows"],
    ["with the month first", csv(",", { born: ["1/5/1990", "12/25/1985"] }), "month first, as line 3 shows"],
    ["with dotted dates", csv(",", { born: ["5.1.1990", "25.12.1985"] })],
    ["with the year first", csv(",", { born: ["1990/1/5", "19851225"] })],
    ["with months by name", csv(";", { born: ["05-Jan-1990", "Wednesday, December 25th, 1985"] })],
    ["with dates at midnight", csv(",", { born: ["1990-01-05 00:00:00", "12/25/1985 12:00 AM"] })],
  ])("%s", async (_name, content, said = "") => {
    const { status, records, stderr } = await validate(PEOPLE, content);
    expect([status, records]).toEqual([0, RECORDS]);
    expect(stderr).toContain(said);
  });

  test.each([
    ["--delimiter", `sep=,\n${csv(":")}`, { delimiter: ":" }],
    ["--encoding", windows1252(CLEAN), { encoding: "windows-1252" }],
    ["--header-line", `${TABLE[0]}\n${CLEAN}`, { headerLine: "2" }],
    ["--trim", csv(",", { name: [undefined, " Bo "] }), { trim: true }],
    ["--decimal-mark", csv(";", { amount: ["1.234,5", "-19,990"] }), { decimalMark: "," }],
    [
      "--date-order and --first-year",
      csv(",", { born: ["5/1/90", "25-Dec-85"] }),
      { dateOrder: "dmy", firstYear: "1930" },
    ],
    ["--null-values", csv(",", { note: ["N/A"] }), { nullValues: ["NULL", "N/A"] }],
    ["--format", CLEAN, { format: "csv", name: "data.json" }],
    ["no telling name", csv(";"), { name: "export.txt" }],
  ])("with %s", async (_name, content, flags) => {
    expect(await validate(PEOPLE, content, flags)).toMatchObject({ status: 0, records: RECORDS });
  });
});

describe("JSON gives the same records", () => {
  const lines = RECORDS.map((record) => `${JSON.stringify(record)}\n`).join("");
  const array = JSON.stringify(RECORDS, null, 2);

  test.each([
    ["as documents", "data.json", RECORDS.map((record) => JSON.stringify(record, null, 2)).join("\n")],
    ["as an array", "data.json", array],
    ["as an array in UTF-16 with CRLF", "data.json", utf16(array.replaceAll("\n", "\r\n"))],
    [
      "as lines with a mark, CRLF and blank lines",
      "data.jsonl",
      `\uFEFF${lines.replaceAll("\n", "\r\n\r\n")}`,
    ],
    ["gzipped", "data.jsonl.gz", gzipSync(lines)],
    ["gzipped in two parts", "data", Buffer.concat([gzipSync(array.slice(0, 9)), gzipSync(array.slice(9))])],
    ["as lines named .csv", "data.csv", lines],
    ["as an array named .csv", "data.csv", array],
  ])("%s", async (_name, name, content) => {
    expect(await validate(PEOPLE, content, { name })).toMatchObject({ status: 0, records: RECORDS });
  });

  test.each([
    ["a first line that is not JSON", `id, name; and more\n${lines}`],
    ["half a surrogate pair in UTF-16", utf16(`{"name":"\ud83d"}\n${lines}`)],
  ])("%s costs one record", async (_name, content) => {
    const { records, stdout } = await validate(PEOPLE, content, { name: "data" });
    expect(records).toEqual(RECORDS);
    expect(stdout).toMatch(/^data:1 {2}the message is not JSON.*\n$/);
  });
});

describe("a cell", () => {
  const read = (type, cells, flags = {}, delimiter = ",") =>
    validate(
      contractWith(`{ n: integer, x: "${type}" }`),
      `n${delimiter}x\n${cells.map((cell) => `1${delimiter}"${cell}"\n`).join("")}`,
      flags,
    );
  const berlin = { timezone: "Europe/Berlin" };

  test.each([
    ["integer", ["9007199254740993", "-123456789012345678901234567890"], "as written"],
    ["number", ["0.1000000000000000000001", "19.90", "1.234"], "as written"],
    ["integer", ["1,234,567", "1,234", "12,34,567", "1E3"], ["1234567", "1234", "1234567", "1000"]],
    ["number", ["1.234", "1,234", "0,5"], ["1234", "1.234", "0.5"]],
    [
      "string",
      ["007", " a ", "1,5", "TRUE", "a\r\nb", "NULL"],
      ['"007"', '" a "', '"1,5"', '"TRUE"', '"a\\r\\nb"', '"NULL"'],
    ],
    ["string | integer", ["007", "7", "7.0"], ['"007"', "7", '"7.0"']],
    ["date", ["26-Jan-25"], ['"2026-01-25"'], { dateOrder: "ymd", firstYear: "2000" }],
    ["date", ["26-Jan-25"], ['"2025-01-26"'], { dateOrder: "mdy", firstYear: "2000" }],
    ["array", ['[1, ""a""]'], ['[1, "a"]']],
    ["string | null", [""], ["null"]],
    [
      "date-time",
      ["2026-01-05 10:00:00.5+0530", "1/25/2026 1:05 PM UTC"],
      ['"2026-01-05T10:00:00.5+05:30"', '"2026-01-25T13:05:00Z"'],
    ],
    [
      "date-time",
      ["2026-01-05 10:00", "2026-03-29 03:00"],
      ['"2026-01-05T10:00:00+01:00"', '"2026-03-29T03:00:00+02:00"'],
      berlin,
    ],
  ])("of type %s keeps its value: %j", async (type, cells, wanted, flags = {}) => {
    const { lines, status } = await read(type, cells, flags);
    const values = wanted === "as written" ? cells : wanted;
    expect([status, lines]).toEqual([0, values.map((value) => `{"n":1,"x":${value}}`)]);
  });

  const MARK = "Set --decimal-mark to point or comma";
  const ORDER = "Set --date-order to dmy or mdy";

  test.each([
    [
      "number",
      ["1,234"],
      `x could be read two ways: its mark may start a fraction or separate thousands. ${MARK}`,
    ],
    ["integer", ["1.000"], MARK],
    ["number", ["1.234"], MARK, {}, ";"],
    ["number", ["1,5", "2.5"], `line 3 has a decimal point, and line 2 a decimal comma. ${MARK}`],
    ["number", ["1.5"], "It has a decimal point, against --decimal-mark", { decimalMark: "comma" }],
    ["number", ["1,2,3"], "x must be a number, not a string"],
    ["number", ["(5)"], "with a minus sign before it"],
    ["number", ["5%"], "It has a unit, a currency or a percent sign"],
    ["number", ["#DIV/0!"], "It is a spreadsheet's error"],
    ["integer", ["1.23E+15"], "x looks rounded by a spreadsheet"],
    ["integer", ["1,23457E+11"], "x looks rounded by a spreadsheet", {}, ";"],
    ["date", ["01/02/2026", "03/03/2026"], `no date shows whether the day or the month is first. ${ORDER}`],
    [
      "date",
      ["01/02/2026", "13/02/2026", "02/13/2026"],
      `line 3 has the day first, and line 4 the month. ${ORDER}`,
    ],
    ["date", ["02/13/2026"], "x must be a valid date", { dateOrder: "dmy" }],
    ["date", ["25/12/26"], "Set --date-order to dmy, mdy or ymd, and --first-year to"],
    ["date", ["30 Feb 2026"], "x must be a valid date"],
    ["date", ["46027"], "a spreadsheet's count of days"],
    ["date", ["2026-01-05 10:00"], "It has a time of day"],
    ["date-time", ["2026-01-05 10:00"], "It has no offset: name its zone with --timezone"],
    ["date-time", ["2026-10-25 02:30"], "the hour that is repeated", berlin],
    ["date-time", ["2026-03-29 02:30"], "the hour that is skipped", berlin],
  ])("of type %s is not guessed at: %j", async (type, cells, said, flags = {}, delimiter = ",") => {
    const { status, stdout } = await read(type, cells, flags, delimiter);
    expect(status).toBe(1);
    expect(stdout.split("\n")[0]).toMatch(/^data.csv:2 {2}x /);
    expect(stdout.split("\n")[0]).toContain(said);
  });

  test("such as 2.500 is not read by the cells above it alone, in a file with semicolons", async () => {
    expect((await read("number", ["1.5", "2.500", "3,25"], {}, ";")).records).toEqual([{ n: 1, x: 1.5 }]);
  });

  test.each(["string", "number"])("of type %s that a spreadsheet rounded gets a warning", async (type) => {
    const { status, stdout } = await read(type, ["1.23E+15"]);
    expect([status, stdout]).toEqual([0, expect.stringContaining("data.csv:2  warning: x looks rounded")]);
  });

  test("that reads two ways is not left to a coercion, and is not shown if it is personal", async () => {
    const field = "{ $schema: { type: number, coercion: coerce_to_float, pii: true } }";
    const { stdout } = await validate(contractWith(`{ a: string, x: ${field} }`), "a;x\nb;1.234\n", {
      json: true,
    });
    expect(JSON.parse(stdout).errors).toMatchObject([{ path: "x", code: "ambiguous", actual: "REDACTED" }]);
  });
});

describe("evidence at row 50,000", () => {
  const contract = contractWith("{ name: string, amount: number, born: date }");
  const file = (last) =>
    Buffer.from(`name\tamount\tborn\n${"a\t1.234\t01/02/2026\n".repeat(50_000)}${last}\n`, "latin1");

  test("settles the encoding, the decimal mark and the order of dates for the rows before it", async () => {
    const { status, records } = await validate(contract, gzipSync(file("Zoë\t0,5\t12/25/2026")));
    expect([status, records.length, records[0], records.at(-1)]).toEqual([
      0,
      50_001,
      { name: "a", amount: 1234, born: "2026-01-02" },
      { name: "Zoë", amount: 0.5, born: "2026-12-25" },
    ]);
  });
});

describe("a bad row costs only itself", () => {
  const contract = contractWith("{ id: integer, name: string, note: string? }");
  const bytes = (text) => Buffer.from(text, "latin1");

  test.each([
    ["2,b", "the row has 2 cells, and the header 3"],
    ["2,Smith, Jo,x", "the row has 4 cells, and the header 3"],
    ["2,Smith, Jo,", "the row has 4 cells, and the header 3"],
    ['2,"b"c,', "cell 2 has a quote that is not closed, or one inside it that is not doubled"],
    ['2,"b,', "cell 2 has a quote that is not closed, or one inside it that is not doubled"],
    ["id,name,note", "the row repeats the header"],
    ["2,\xe9,", "its bytes are not UTF-8, as other rows are. Name the encoding with --encoding"],
  ])("%j", async (row, cause) => {
    const content = bytes(`id,name,note\r\n1,"\xc3\xa9\r\nb",\r\n${row}\r\n3,c,\r\n4,"d",\r\n`);
    const { stdout, records } = await validate(contract, content);
    expect(stdout).toBe(`data.csv:4  the message is not CSV: ${cause}\n`);
    expect(records.map(({ id }) => id)).toEqual([1, 3, 4]);
  });

  test("as does a quote that is open at the end, and one inside a cell is text", async () => {
    expect(await validate(contract, 'id,name\n1,5" disk\n2,"b\n3,c\n')).toMatchObject({
      stdout: "data.csv:3  the message is not CSV: the quote of cell 2 is never closed\n",
      records: [
        { id: 1, name: '5" disk' },
        { id: 3, name: "c" },
      ],
    });
  });

  test("and the first of two joined exports is not skipped for the wider header of the second", async () => {
    const { status, records } = await validate(PEOPLE, `id,name\n7,a\n${CLEAN}`);
    expect([status, records]).toEqual([1, []]);
  });

  test("and two stray quotes that join rows get a warning", async () => {
    const { stdout } = await validate(contract, 'id,name,note\n1,"a,x\n2,b",y\n');
    expect(stdout).toContain("data.csv:2  warning: name has lines that look like rows");
  });

  test.each([
    ["Windows-1251", "\xc8\xe2\xe0\xed", "windows-1251", "Иван"],
    ["Shift JIS", "\x8e\x52\x93\x63\x83\x7c\x81\x40", "shift_jis", "山田ポ\u3000"],
  ])("%s is not taken for Windows-1252", async (_name, name, encoding, wanted) => {
    const content = bytes(`id|name\n1|${name}\n`);
    expect(await validate(contract, content)).toMatchObject({ status: 1, records: [] });
    expect((await validate(contract, content, { encoding })).records).toEqual([{ id: 1, name: wanted }]);
  });

  test("nor is a row of UTF-8 in a file of Windows-1252", async () => {
    const { stdout } = await validate(contract, bytes("id,name\n1,\xe9\n2,\xfc\n3,\xc3\xa9\n"));
    expect(stdout).toMatch(/^data.csv:4 .* it looks like UTF-8, and other rows are not/);
  });
});

test.each([
  [
    "PK\x03\x04rest",
    {},
    "cannot read data.csv: it is a spreadsheet (.xlsx, .ods) or a zip archive. Save the sheet as CSV",
  ],
  ["\xd0\xcf\x11\xe0rest", {}, "cannot read data.csv: it is an Excel workbook (.xls)"],
  ["<!DOCTYPE html>\n<p>Sign in, please", {}, "cannot read data.csv: it is HTML or XML, and not CSV"],
  [gzipSync(CLEAN).subarray(0, 60), {}, "cannot read data.csv: its gzip data is cut short"],
  ["", { name: "data.json" }, "cannot read data.json: it is empty"],
  ['id,"name"x\n1,2\n', {}, "data.csv:1  the header is not CSV: cell 2 has a quote"],
  [
    CLEAN.split("\n").sort().join("\n"),
    { encoding: "latin1" },
    "data.csv:2  this row looks like data, but is above the header on line 4. Move the header up, or to skip all that is above it, set --header-line to 4",
  ],
  ["1,a\nid,name\n2,b\n", {}, "data.csv:1  this row looks like data"],
  ["a,b,c\nname,note,address.zip\nd,e,f\n", {}, "data.csv:1  this row looks like data"],
  [CLEAN, { headerLine: "9" }, "data.csv:9  --header-line names a line on which no row starts"],
  [CLEAN, { dateOrder: "day" }, "weir:  --date-order must be dmy, mdy or ymd"],
  [CLEAN, { timezone: "Mars" }, "weir:  --timezone must be a time zone"],
  [CLEAN, { to: "out.csv", dlq: "out.csv" }, "--to and --dlq name the same file"],
  [CLEAN, { dlq: "data.csv" }, "--dlq would overwrite data.csv, which is being read"],
  ["", { name: "data.jsonl.gz" }, "cannot read data.jsonl.gz: it is empty"],
  [CLEAN, { to: "out.jsonl.zst" }, "--to cannot be out.jsonl.zst"],
  [CLEAN, { to: "*.parquet" }, "it takes the name of one file"],
  [CLEAN, { to: "out.xlsx" }, "--to cannot be out.xlsx"],
  [
    `id,name\n1,a\n2,"${"b\n".repeat(2000)}`,
    { maxBytes: "2000" },
    "data.csv:3  a quote in this row is not closed within 2000 bytes",
  ],
  [
    `id,name\n\n${"b".repeat(4000)}`,
    { maxBytes: "2000" },
    "data.csv:3  this row does not end within 2000 bytes",
  ],
  ["b".repeat(4000), { maxBytes: "2000" }, "data.csv:1  this row does not end within 2000 bytes"],
])("refusal %#", async (content, flags, said) => {
  const { status, error } = await validate(PEOPLE, Buffer.from(content, "latin1"), flags);
  expect([status, error]).toEqual([2, expect.stringContaining(said)]);
});

describe("a contract as typed", () => {
  const typed = "name: people\nversion: 1.0.0\nfields:\n  home: &place { zip: string }\n  work: *place\n";
  const data = "home.zip,work.zip\n01,02\n";

  test.each([
    ["with anchors", typed],
    ["with a mark and CRLF", `\uFEFF${typed.replaceAll("\n", "\r\n")}`],
    ["in UTF-16", utf16(typed)],
  ])("%s", async (_name, contract) => {
    expect((await validate(contract, data)).records).toEqual([{ home: { zip: "01" }, work: { zip: "02" } }]);
  });

  test.each([
    [typed.replace("  work", "\twork"), /^contract.yaml:5:1 {2}a tab indents this line/],
    [typed.replace("work", "home"), /^contract.yaml:5:3 {2}.*"home"/],
  ])("is refused with the place: %j", async (contract, said) => {
    expect((await validate(contract, data)).error).toMatch(said);
  });
});
