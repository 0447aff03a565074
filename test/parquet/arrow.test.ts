import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, expect, test } from "vitest";
import { contractWith, validate } from "../files/validate.js";
import { describeService } from "../services/describe-service.js";
import { pythonMissing, runPython } from "../services/registry/python.js";
import { NEVER } from "../transport/stand-in-route.js";
import { contractOf, readFile, withSource, writeFile } from "./files.js";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

const DECLARED = contractOf({
  id: { type: "integer" },
  amount: { type: "number" },
  at: { type: "string", format: "date-time" },
  fine: { type: "string", format: "date-time" },
  day: { type: "string", format: "date" },
  never: { type: ["boolean", "null"] },
  address: { type: "object", properties: { zip: { type: "string" } } },
  tags: { type: "array", items: { type: "string" } },
  labels: { type: "object" },
});
const WRITTEN = {
  declared: [
    [
      '{"id":9223372036854775807,"amount":5,"at":"2026-01-05T11:00:00.25+01:00","fine":"1969-12-31T23:59:59.999999999Z","day":"2026-01-05","address":{"zip":"01067"},"tags":["a",null],"labels":{"k":1}}',
      '{"id":-1,"address":{},"tags":[],"late":true}',
    ],
    [DECLARED],
  ],
  inferred: [
    [
      '{"widened":1,"exact":0.1,"huge":1,"mixed":1,"deep":[{"a":[[1],[]]},null],"__proto__":{"__proto__":1}}',
      '{"widened":1.5,"exact":-12345678901234567890.123456789,"huge":1e400,"mixed":"one","deep":[{"b":"é"}]}',
    ],
  ],
  long: [Array.from({ length: 4500 }, (_, n) => JSON.stringify({ n, text: "x".repeat(n % 2 ? 2000 : 0) }))],
  none: [[], [DECLARED]],
};

describeService(await pythonMissing())("Parquet against Apache Arrow", () => {
  const folder = mkdtempSync(join(tmpdir(), "weir-test-"));
  const path = (name) => join(folder, `${name}.parquet`);
  let arrow;
  beforeAll(async () => {
    for (const [name, [texts, contracts]] of Object.entries(WRITTEN))
      await writeFile(path(name), texts, contracts);
    arrow = await runPython(
      here("arrow.py"),
      { folder, read: Object.keys(WRITTEN) },
      here("requirements.txt"),
    );
  });
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(["scalars", "scalars-plain"])("every digit of %s is read", async (name) => {
    const [first, second, third] = await readFile(path(name));
    expect(first).toBe(
      '{"int64":9223372036854775807,"uint64":18446744073709551615,"uint32":4294967295,"int8":-128,"money":19.90,"wide":12345678901234567890.123456789012345678,"float":0.1,"double":0.1,"flag":true,"text":"é😀\\"\\n","bytes":"/wA=","day":"2026-01-05","time":"10:00:01.250","instant":"2026-01-05T10:00:01.123456789Z","local":"2026-01-05T10:00:01.250","uuid":"3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11","nothing":null}',
    );
    expect(second).toBe(
      '{"int64":-9007199254740993,"uint64":0,"uint32":0,"int8":7,"money":-0.05,"wide":0.000000000000000000,"float":"Infinity","double":"NaN","flag":false,"text":"","bytes":"","day":"0001-01-01","time":"00:00:00","instant":"1969-12-31T23:59:59.999999999Z","local":"1970-01-01T00:00:00","uuid":"00000000-0000-0000-0000-000000000000","nothing":null}',
    );
    expect(Object.values(JSON.parse(third))).toEqual(Array(17).fill(null));
  });

  test("Spark's older timestamps are read", async () => {
    expect((await readFile(path("int96")))[0]).toBe('{"instant":"2026-01-05T10:00:01.123456789Z"}');
  });

  test("lists, structs and maps keep null apart from empty", async () => {
    expect(await readFile(path("nested"))).toEqual([
      '{"grid":[[1,null],[],null],"order":{"lines":[{"sku":"a","tags":["x","y"]},null],"a.b":1},"prices":{"__proto__":1,"b":null},"by_id":{"7":"x"},"__proto__":1}',
      '{"grid":[],"order":{"lines":null,"a.b":null},"prices":{},"by_id":null,"__proto__":2}',
      '{"grid":null,"order":null,"prices":null,"by_id":null,"__proto__":3}',
    ]);
  });

  const many = Array.from({ length: 3000 }, (_, n) =>
    JSON.stringify({ n, name: n % 3 ? `row ${n}` : null, list: Array(n % 4).fill(n) }),
  );
  test.each(["none", "snappy", "gzip", "brotli", "zstd", "lz4", "delta"])(
    "many row groups and pages are read: %s",
    async (kind) => expect((await readFile(path(`many-${kind}`))).join("\n")).toBe(many.join("\n")),
  );

  test("a file may have no rows", async () => expect(await readFile(path("empty"))).toEqual([]));

  test("a value that is not what its column says spoils only its row", async () => {
    const { messages } = await withSource(path("spoilt"), [], (source) => source.next(NEVER));
    expect(messages.map(({ value, unreadable }) => [String(value), unreadable?.cause])).toEqual([
      ['{"text":"ok","json":{"id":9007199254740993}}', undefined],
      ['{"text":"/w==","json":1}', "the column text has text that is not UTF-8"],
      ['{"text":"ok","json":"MSwiYWRtaW4iOnRydWU="}', "the column json has a value that is not JSON"],
    ]);
  });

  test("weir validate judges rows by their numbers, whatever the file is called", async () => {
    const run = await validate(contractWith("{ n: integer, name: string }"), readFileSync(path("many-zstd")));
    expect(run.stdout).toMatch(/^data.csv:1 {2}name must be a string, not null\ndata.csv:4 /);
    expect(run.stderr).toContain("3,000 records: 2,000 valid, 1,000 invalid");
  });

  test("a damaged file is refused from where it is damaged", async () => {
    const whole = readFileSync(path("checked"));
    const flipped = Buffer.from(whole);
    flipped[whole.indexOf("row 1201")] ^= 1;
    for (const [bytes, cause] of [
      [flipped, "as Parquet from row 1101 on: a page's checksum is wrong"],
      [whole.subarray(0, -1), "as Parquet: it has no footer, so it is cut short or still being written"],
      [Buffer.alloc(0), "as Parquet: it has no footer"],
      [Buffer.concat([whole.subarray(0, 4), whole.subarray(-200)]), "as Parquet: its footer is damaged"],
      [gzipSync(whole), "it is Parquet packed with gzip"],
    ]) {
      writeFileSync(path("damaged"), bytes);
      await expect(readFile(path("damaged"))).rejects.toMatchObject({
        code: "invalid_input",
        message: expect.stringContaining(cause),
      });
    }
  });

  test("Arrow reads the contract's types, and a field that came late", () => {
    expect(arrow.declared.types).toEqual({
      id: "int64",
      amount: "double",
      at: "timestamp[us, tz=UTC]",
      fine: "timestamp[ns, tz=UTC]",
      day: "date32[day]",
      never: "bool",
      address: "struct<zip: string>",
      tags: "list<element: string>",
      labels: "extension<arrow.json>",
      late: "bool",
    });
    expect(arrow.declared.rows).toEqual([
      '{"id":9223372036854775807,"amount":5.0,"at":"2026-01-05 10:00:00.250000Z","fine":"1969-12-31 23:59:59.999999999Z","day":"2026-01-05","never":null,"address":{"zip":"01067"},"tags":["a",null],"labels":"{\\"k\\":1}","late":null}',
      '{"id":-1,"amount":null,"at":null,"fine":null,"day":null,"never":null,"address":{"zip":null},"tags":[],"labels":null,"late":true}',
    ]);
  });

  test("Arrow reads the types that the data needed", () => {
    expect(arrow.inferred.types).toMatchObject({
      widened: "double",
      exact: "decimal128(38, 9)",
      huge: "extension<arrow.json>",
      mixed: "extension<arrow.json>",
    });
    expect(arrow.inferred.rows).toEqual([
      '{"widened":1.0,"exact":"0.100000000","huge":"1","mixed":"1","deep":[{"a":[[1],[]],"b":null},null],"__proto__":{"__proto__":1}}',
      '{"widened":1.5,"exact":"-12345678901234567890.123456789","huge":"1e400","mixed":"\\"one\\"","deep":[{"a":null,"b":"é"}],"__proto__":null}',
    ]);
  });

  test("Arrow reads a file of several row groups, and one of none", () => {
    expect(arrow.long).toMatchObject({ count: 4500, groups: 2 });
    expect(arrow.long.rows.at(-2)).toBe('{"n":4498,"text":""}');
    expect(arrow.none).toMatchObject({ count: 0, types: { id: "int64", amount: "double" } });
  });
});
