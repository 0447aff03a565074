import { appendFileSync, existsSync, readdirSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { describe, expect, test } from "vitest";
import { fileTransport } from "../../src/transport/file/index.js";
import { message, openPort, take, textsOf, write } from "../transport/stand-in-route.js";
import { folderWith, runWeir } from "../weir.js";
import { contractWith, validate } from "./validate.js";

const PEOPLE = contractWith("{ id: integer, name: string, address?: { zip: string }, tags?: [number] }");
const FORMULAS = ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", " =1", '=1";=2'];
const quoted = (cell) => `"${cell.replaceAll('"', '""')}"`;
const withFormulas = (id) => `id,name\n${FORMULAS.map((cell) => `${id},${quoted(cell)}\n`).join("")}`;

describe("--to as a table", () => {
  test("has the contract's columns for JSON, with every digit", async () => {
    const json =
      '{"name":"a\\n\\"b\\"","id":9007199254740993,"address":{"zip":"01"},"tags":[1.50, 2],"more":1.10}\n';
    const { folder } = await validate(PEOPLE, json, { name: "data.jsonl", to: "out.tsv" });
    expect(parse(folder.read("out.tsv"), { delimiter: "\t" })).toEqual([
      ["id", "name", "address.zip", "tags", "more"],
      ["9007199254740993", 'a\n"b"', "01", "[1.50, 2]", "1.10"],
    ]);
  });

  test("has the source's columns for CSV, and those that later files fill", async () => {
    const one = "NAME;id;other\nb;1;\n";
    expect((await validate(PEOPLE, one, { to: "out.csv" })).lines).toEqual(["name,id,other", "b,1,"]);
    const files = { "a.csv": one, "b.csv": "id,name,address.zip\n2,c,01\n" };
    expect((await validate(PEOPLE, files, { to: "out.csv" })).lines).toEqual([
      "name,id,other,address.zip",
      "b,1,,",
      "c,2,,01",
    ]);
  });

  test("is widened for a field that first comes in a later batch", async () => {
    const name = 'a,"b"\n'.repeat(10);
    const rows = [...Array(2500).fill({ id: 1, name }), { id: 2, name, "x,\ny": 3 }, { id: 3, name }];
    const { status, folder } = await validate(PEOPLE, JSON.stringify(rows), { to: "out.csv" });
    expect([status, parse(folder.read("out.csv"))]).toEqual([
      0,
      [
        ["id", "name", "address.zip", "tags", "x,\ny"],
        ...rows.map((row) => [String(row.id), name, "", "", row.id === 2 ? "3" : ""]),
      ],
    ]);
    expect(readdirSync(folder.path).sort()).toEqual(["contract.yaml", "data.csv", "out.csv"]);
  });

  test("is not widened without end, and a record that it cannot hold fails the run", async () => {
    const wide = Object.fromEntries(Array.from({ length: 1000 }, (_, at) => [`k${at}`, at]));
    const files = {
      "a.json": '{"id":1,"name":"a"}',
      "b.json": JSON.stringify({ id: 2, name: "b", ...wide }),
    };
    expect(await validate(PEOPLE, files, { to: "out.csv" })).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^b.json:1 .* is not widened past 1000 columns\n$/),
      lines: ["id,name,address.zip,tags", "1,a,,"],
    });
  });

  test("has a header although no row is valid", async () => {
    expect((await validate(PEOPLE, "id,name\nx,b\n", { to: "out.csv" })).lines).toEqual([
      "id,name,address.zip,tags",
    ]);
  });

  test("keeps values exact, unless told to escape formulas", async () => {
    const cells = async (flags) =>
      parse(
        (await validate(PEOPLE, withFormulas(-5), { to: "out.csv", ...flags })).folder.read("out.csv"),
      ).slice(1);
    expect(await cells({})).toEqual(FORMULAS.map((cell) => ["-5", cell]));
    expect(await cells({ escapeFormulas: true })).toEqual(FORMULAS.map((cell) => ["-5", `'${cell}`]));
  });

  test("is added to by its own header, and refuses what has no column", async () => {
    const folder = folderWith({ "out.csv": "b,a\n1,2\n" });
    const sink = await openPort(fileTransport, "to", { target: `${folder.path}/out.csv` });
    const answers = await write(
      sink,
      ['{"a":3}', '{"a":4,"c":5}', "[6]", null].map((value) => message(value)),
    );
    expect(answers.map((answer) => answer.cause ?? answer)).toEqual([
      "confirmed",
      "the file has no column for one of its fields",
      "a row can hold only a JSON object",
      "a row can hold only a JSON object",
    ]);
    expect(folder.read("out.csv")).toBe("b,a\n1,2\n,3\n");
  });

  test.each([
    ["to", "a;b\n", "it has another delimiter"],
    ["dlq", "a,b\n", "it is not a table of dead letters"],
  ])("as %s, is not added to %j", async (role, content, cause) => {
    const target = `${folderWith({ "out.csv": content }).path}/out.csv`;
    await expect(openPort(fileTransport, role, { target })).rejects.toThrow(cause);
  });
});

describe("--dlq", () => {
  test("keeps a row's line, its cells, and its JSON for a replay", async () => {
    const { folder } = await validate(PEOPLE, "ID;name\n\n1,5;b\n2\n", { dlq: "dlq.jsonl" });
    expect(folder.lines("dlq.jsonl").map((line) => JSON.parse(line))).toMatchObject([
      {
        reason: "violation",
        source: { line: 3 },
        properties: { csv: { columns: ["ID", "name"], cells: ["1,5", "b"] } },
        original_payload: '{"id":1.5,"name":"b"}',
      },
      { reason: "malformed", source: { line: 4 }, original_payload: "2", errors: [{ expected: "CSV" }] },
    ]);
  });

  test("as a table has no formula, in a cell, a header or a payload", async () => {
    const content = `${withFormulas("x").replaceAll("\n", ",y\n").replace(",y", ",=A1")}=B1\n`;
    const { folder } = await validate(PEOPLE, content, { dlq: "dlq.csv" });
    const [header, ...rows] = parse(folder.read("dlq.csv"));
    expect(header.join()).toBe(
      "id,name,'=A1,weir_source,weir_position,weir_errors,weir_payload,weir_dead_letter",
    );
    expect(rows.map((row) => row[1])).toEqual([...FORMULAS.map((cell) => `'${cell}`), ""]);
    expect(rows.at(-1).slice(4, 7)).toEqual(["9", expect.stringContaining("the row has 1 cell"), "'=B1"]);
  });

  test("as a table gives its envelopes back, and its rows once they are mended", async () => {
    const { folder } = await validate(PEOPLE, withFormulas("x"), { dlq: "dlq.csv" });
    const source = await openPort(fileTransport, "from", { target: `${folder.path}/dlq.csv` });
    expect(textsOf(await take(source)).map((text) => JSON.parse(text).properties.csv.cells[1])).toEqual(
      FORMULAS,
    );
    const { records } = await validate(PEOPLE, folder.read("dlq.csv").replace(/^x,/gm, "7,"));
    expect(records).toEqual(FORMULAS.map((name) => ({ id: 7, name })));
  });
});

describe("the summary", () => {
  const quality =
    "quality: { min_messages: 3, max_violation_rate: 0.6, duplicates: { key: [id], max_rate: 0.1 }, on_breach: pause }";
  const contract = contractWith("{ id: integer, name: string }", quality);

  test("has the top causes, and each threshold over all the files", async () => {
    const { stderr } = await validate(contract, {
      "a.csv": "id,name\n1,a\nx,\n2,\n",
      "b.csv": "id,name\n1,b\n3,c\n",
    });
    expect(stderr.slice(stderr.indexOf("Top")).split("\n")).toEqual([
      "Top causes:",
      "  2  required at name",
      "  1  type at id",
      "Quality:",
      "  ok        max_violation_rate: 40%, limit 60%",
      "  BREACH    the duplicate rate is 33.3333%, above its limit of 10%",
      "5 records: 3 valid, 2 invalid",
      "",
    ]);
  });

  test("a breach fails a file of valid rows, once there are enough of them", async () => {
    const few = await validate(contract, "id,name\n1,a\n1,b\n");
    expect([few.status, few.stderr]).toEqual([
      0,
      expect.stringContaining("duplicates: 50%, limit 10%; needs 3 records"),
    ]);
    expect(await validate(contract, "id,name\n1,a\n1,b\n1,c\n")).toMatchObject({ status: 1, stdout: "" });
  });
});

test("without a contract, each column's type is the one that its cells have", async () => {
  const folder = folderWith({
    "a.csv": "Staff\nzip;n;ok;day;a.b\n01234;1,5;yes;25.12.2026;\n10115;2;no;1.2.2026;x\n",
  });
  expect(
    textsOf(await take(await openPort(fileTransport, "from", { target: `${folder.path}/a.csv` }))),
  ).toEqual([
    '{"zip":"01234","n":1.5,"ok":true,"day":"2026-12-25"}',
    '{"zip":"10115","n":2,"ok":false,"day":"2026-02-01","a":{"b":"x"}}',
  ]);
});

test("a followed CSV file gives each row once its line has ended", async () => {
  const folder = folderWith({ "a.csv": 'a,b\n1,x\n2,"y' });
  const source = await openPort(fileTransport, "from", {
    target: `${folder.path}/a.csv`,
    sourceOptions: { follow: true },
  });
  expect(textsOf(await take(source, 1))).toEqual(['{"a":1,"b":"x"}']);
  appendFileSync(`${folder.path}/a.csv`, '\nz"\n');
  expect(textsOf(await take(source, 1))).toEqual(['{"a":2,"b":"y\\nz"}']);
});

describe("the command", () => {
  const cwd = () => folderWith({ "people.yaml": PEOPLE });

  test("reads gzipped CSV from standard input, with its flags", async () => {
    const input = gzipSync("id;name\n1.000;a\n2;-\n");
    const args = [
      "validate",
      "people.yaml",
      "-",
      "--to",
      "-",
      "--decimal-mark",
      "comma",
      "--null-values",
      "-,?",
    ];
    expect(await runWeir([...args, "--ignore-nulls"], { cwd: cwd(), input })).toMatchObject({
      status: 0,
      stdout: '{"id":1000,"name":"a"}\n{"id":2}\n',
    });
  });

  test("checks only the header", async () => {
    const input = 'id,id,name,tags,role\n"never closed';
    const args = ["validate", "people.yaml", "-", "--header-only", "--strict", "--json"];
    const { status, stdout } = await runWeir(args, { cwd: cwd(), input });
    const { errors, ...place } = JSON.parse(stdout);
    expect([status, place]).toEqual([1, { file: "-", line: 1, raw: ["id", "id", "name", "tags", "role"] }]);
    expect(errors.map(({ code, path }) => `${code} ${path}`)).toEqual([
      "missing_column address.zip",
      "duplicate_column id",
      "unexpected_column role",
    ]);
  });

  test.skipIf(!existsSync("/dev/full"))("says that the disk is full, and does not wait", async () => {
    const args = ["validate", "people.yaml", "-", "--to", "/dev/full"];
    const { status, stderr } = await runWeir(args, { cwd: cwd(), input: '{"id":1,"name":"a"}\n' });
    expect([status, stderr]).toEqual([2, "cannot write /dev/full: the disk is full\n"]);
  });
});
