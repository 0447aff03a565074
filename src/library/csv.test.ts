import { createReadStream, readdirSync, readFileSync } from "node:fs";
import { Readable } from "node:stream";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { folderWith, ROOT } from "../../test/weir.js";
import { checkCsvHeader, checkCsvRows, defineContract } from "../index.js";

const contractOf = (fields, more = {}) =>
  defineContract({ name: "staff", version: "1.0.0", fields, ...more });
const STAFF = contractOf({ id: "integer", name: "string", is_active: "boolean" });
const brief = (errors) => errors.map(({ code, path }) => `${code} ${path}`);

async function rowsOf(contract, input, options?) {
  const rows = [];
  const given = typeof input === "string" && input.includes("\n") ? Buffer.from(input) : input;
  for await (const row of checkCsvRows(contract, given, options)) rows.push(row);
  return rows;
}

describe("the header check", () => {
  test("finds a column that was dropped, although its field is optional", async () => {
    const accounts = contractOf({ id: "integer", username: "string", email: "string?" });
    const { path } = folderWith({ "accounts.csv": "id,username\n1,first\n" });
    expect(await checkCsvHeader(accounts, `${path}/accounts.csv`, { delimiter: "," })).toMatchObject([
      { path: "email", expected: "COLUMN_PRESENT", actual: "MISSING", code: "missing_column" },
    ]);
  });

  const nested = contractOf({ user_id: "integer", "a.b": "string", address: { city: "string" } });

  test.each([
    ["User ID,a.b,ADDRESS.City", {}, []],
    ["user_id,a.b,address,other", {}, []],
    ["user_id,a.b,address.city,userId", {}, []],
    ["user_id", {}, ['missing_column ["a.b"]', "missing_column address.city"]],
    [
      "user_id,USER_ID,a.b,address,address.city",
      {},
      ["duplicate_column user_id", "duplicate_column address"],
    ],
    [
      "user_id,a.b,address.city,address.x,y",
      { strict: true },
      ["unexpected_column address.x", "unexpected_column y"],
    ],
  ])("of %s", async (header, options, wanted) => {
    expect(brief(await checkCsvHeader(nested, Buffer.from(header), options))).toEqual(wanted);
  });

  test("finds an unexpected column beside more required ones than there is room for violations", async () => {
    const names = Array.from({ length: 150 }, (_, at) => `c${at}`);
    const wide = contractOf(Object.fromEntries(names.map((name) => [name, "string"])), { strict: true });
    expect(brief(await checkCsvHeader(wide, Buffer.from(`${names},x`)))).toEqual(["unexpected_column x"]);
  });

  test("answers when the first row has come, and ends the stream", async () => {
    const stream = new Readable({ read() {} });
    stream.push("id,name\n");
    expect(brief(await checkCsvHeader(STAFF, stream))).toEqual(["missing_column is_active"]);
    await expect.poll(() => stream.destroyed).toBe(true);
  });
});

describe("the row check", () => {
  const EXPORT = '\uFEFFid,name,is_active\n1,"Ada\nL",true\ntwo,Bo,maybe\n3,,no\n';

  test("gives only the bad rows, each with its line, its cells and all its errors", async () => {
    const { path } = folderWith({ "staff.csv": EXPORT });
    for (const input of [`${path}/staff.csv`, createReadStream(`${path}/staff.csv`, { highWaterMark: 1 })]) {
      const rows = await rowsOf(STAFF, input, { delimiter: ",", encoding: "utf-8", ignoreNulls: false });
      expect(rows.map(({ line, raw, errors }) => [line, raw, brief(errors)])).toEqual([
        [4, { id: "two", name: "Bo", is_active: "maybe" }, ["type id", "type is_active"]],
        [5, { id: "3", name: "", is_active: "no" }, ["required name"]],
      ]);
    }
  });

  test("ignoreNulls forgives an empty cell, but not a missing column", async () => {
    expect((await rowsOf(STAFF, EXPORT, { ignoreNulls: true })).map(({ line }) => line)).toEqual([4]);
    const [{ errors }] = await rowsOf(STAFF, "id,name\n1,\n", { ignoreNulls: true });
    expect(brief(errors)).toEqual(["missing_column is_active"]);
  });

  test.each([
    ["id,name,is_active\n", []],
    ["id,name\n", ["missing_column is_active"]],
    ["id,name,is_active,id\n1,a,true,2\n", ["duplicate_column id"]],
  ])("of %j", async (text, wanted) => {
    expect((await rowsOf(STAFF, text)).flatMap(({ errors }) => brief(errors))).toEqual(wanted);
  });

  test("a file with no header does not pass a contract of optional fields", async () => {
    const [{ errors }] = await rowsOf(contractOf({ id: "integer?" }), "x,y\n1,2\n");
    expect(brief(errors)).toEqual(["missing_column id"]);
  });

  test("an empty nested cell is reported by its column", async () => {
    const contract = contractOf({ id: "integer", home: { zip: "string" }, "work?": { zip: "string" } });
    const [{ errors }] = await rowsOf(contract, "id,home.zip,work.zip\n1,,\n");
    expect(brief(errors)).toEqual(["required home.zip"]);
  });

  test("a header's names are only ever keys, and every cell is in raw", async () => {
    const [{ value, raw }] = await rowsOf(STAFF, 'id,__proto__.x,"a""b",,name\n1,2,3,4,5\n');
    expect(JSON.stringify(value)).toBe(
      '{"id":1,"__proto__":{"x":"2"},"a\\"b":"3","column 4":"4","name":"5"}',
    );
    expect(Object.values(raw)).toEqual(["1", "2", "3", "4", "5"]);
  });

  test("takes a zod schema, gives valid rows on request, and looks ahead in a stream", async () => {
    const said = [];
    const stream = Readable.from(["n;day\n1;01/02/2026\n", "2;03/04/2026\n", "3;13/02/2026\n"]);
    const options = { includeValid: true, onDetected: (sentence) => said.push(sentence) };
    const rows = await rowsOf(z.object({ n: z.int(), day: z.iso.date() }), stream, options);
    expect(rows.map(({ value }) => value.day)).toEqual(["2026-02-01", "2026-04-03", "2026-02-13"]);
    expect(said).toContain("dates have the day first, as line 4 shows (dateOrder)");
  });

  test.each([
    ["missing.csv", {}, "cannot read missing.csv: there is no such file or folder"],
    [ROOT, {}, "it is a folder"],
    [Buffer.from('{"id":1}'), {}, "cannot read the input: it is JSON, which has no header"],
    [7, {}, "the input must be a file's path, bytes, or a stream."],
    [Buffer.from("id"), { dateOder: "dmy" }, 'Did you mean "dateOrder"?'],
  ])("refusal %#", async (input, options, said) => {
    await expect(rowsOf(STAFF, input, options)).rejects.toThrow(said);
  });
});

const SPECTRUM = `${ROOT}/node_modules/csv-spectrum`;
// The expected file of location_coordinates does not match its CSV.
const CASES = readdirSync(`${SPECTRUM}/csvs`).filter((name) => name !== "location_coordinates.csv");

test.each(CASES)("csv-spectrum's %s gives its raw cells", async (name) => {
  const expected = JSON.parse(readFileSync(`${SPECTRUM}/json/${name.replace(".csv", ".json")}`, "utf8"));
  const rows = await rowsOf(defineContract({ type: "object" }), `${SPECTRUM}/csvs/${name}`, {
    includeValid: true,
  });
  expect(rows.map(({ raw }) => raw)).toEqual(expected);
});
