import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { layoutOf } from "../../src/codec/writer-schema.js";
import { ExactNumber } from "../../src/value/exact-number.js";
import { DEFAULT_LIMITS } from "../../src/value/limits.js";
import { folderWith, runWeir } from "../weir.js";
import { confluent, describeConfluent, SCHEMAS } from "./confluent.js";

const exact = (text) => new ExactNumber(text);

/** In Protobuf's own JSON form. */
const KINDS = {
  ints: [-1, 2147483647],
  longs: ["-1", "9007199254740993", "-9223372036854775808"],
  unsigned: "18446744073709551615",
  folded: "-9007199254740993",
  wide: "-2",
  narrow: 4294967295,
  single: 0.1,
  blob: "/wA=",
  suit: "HEARTS",
  suits: { "-5": "HEARTS", 0: "SPADES" },
  number: 0,
  at: "1969-12-31T23:59:59.000000001Z",
  took: "-1.500s",
  extra: { a: [1, null, "x", { b: false }], c: null },
  wrapped: "0",
  mask: "a,b.c",
  day: { year: 2026, month: 1, day: 5 },
  clock: { hours: 9, minutes: 30 },
  price: { value: "+0.1000000000000000000001" },
  money: { currency_code: "EUR", units: "19" },
};
const ORDERS = [
  { id: "9007199254740993", amount: "19.99", email: "a@example.com" },
  { id: "2", amount: "0" },
  { id: "3", amount: "-1234567890123456789012.01" },
  { id: "4", amount: "1", address: { city: "Oslo", street: "Storgata 1" } },
];

describeConfluent("bytes written by fastavro and by Google's Protobuf library", () => {
  let samples;
  beforeAll(async () => {
    samples = await confluent("samples", { kinds: KINDS, orders: ORDERS });
  });

  async function read(file, base64) {
    const [contract] = (await loadCatalog(join(SCHEMAS, file))).contracts;
    const { wire } = contract.definition;
    const value = layoutOf(wire).decode(Buffer.from(base64, "base64"), 0, DEFAULT_LIMITS, wire);
    expect(contract.withStrict(true).judge(value).findings).toEqual([]);
    return value;
  }

  test("Avro's types are read as the documented values", async () => {
    expect(await read("kinds.avsc", samples.avro)).toStrictEqual({
      flag: true,
      longs: [
        -1,
        2 ** 53 - 1,
        ...["9007199254740993", "9223372036854775807", "-9223372036854775808"].map(exact),
      ],
      single: 0.1,
      blob: "/wA=",
      suit: "HEARTS",
      either: { none: null, number: 7, word: "é😀" },
      price: exact("-12345678901234567890123456.0001"),
      day: "1969-12-31",
      clock: "23:59:59.000001",
      at: "1969-12-31T23:59:59.750Z",
      local: "2026-01-05T10:00:00.000250",
      uuid: "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11",
    });
  });

  test("Protobuf's types are read as the documented values", async () => {
    expect(await read("kinds.proto", samples.protobuf)).toStrictEqual({
      ...KINDS,
      longs: [-1, exact("9007199254740993"), exact("-9223372036854775808")],
      unsigned: exact("18446744073709551615"),
      folded: exact("-9007199254740993"),
      wide: -2,
      wrapped: 0,
      day: "2026-01-05",
      clock: "09:30:00",
      price: exact("0.1000000000000000000001"),
      money: { currency_code: "EUR", units: 19, nanos: 0 },
      unset: false,
    });
  });

  describe("weir validate on container files", () => {
    const contract = { schema: join(SCHEMAS, "order.avsc"), rules: [{ name: "paid", sql: "amount >= 0" }] };
    const file = (codec) => Buffer.from(samples.files[codec], "base64");

    test("judges each record exactly, in any codec and on standard input, and writes the valid as JSON", async () => {
      const cwd = folderWith({ "c.yaml": contract, "a.avro": file("null"), "b.bin": file("deflate") });
      const args = ["validate", "c.yaml", "a.avro", "b.bin", "-", "--json", "--to", "out.jsonl"];
      const { status, stdout } = await runWeir(args, { cwd, input: file("snappy") });
      const rejected = stdout.trim().split("\n").map(JSON.parse);
      expect(rejected.map(({ file, line }) => [file, line])).toEqual([
        ["a.avro", 3],
        ["b.bin", 3],
        ["-", 3],
      ]);
      expect(rejected[0].errors[0].actual).toContain("-1234567890123456789012.01");
      expect(status).toBe(1);
      expect(cwd.lines("out.jsonl")).toHaveLength(9);
      expect(cwd.lines("out.jsonl")[0]).toBe(
        '{"id":9007199254740993,"amount":19.99,"created_at":"2026-01-05T10:00:00.000250Z","email":"a@example.com","address":null}',
      );
    });

    test("keeps the records before a cut, and says where it is", async () => {
      const cwd = folderWith({ "c.yaml": contract, "a.avro": file("null").subarray(0, -20) });
      const { status, stderr } = await runWeir(["validate", "c.yaml", "a.avro", "--to", "out.jsonl"], {
        cwd,
      });
      expect(stderr).toContain("cannot read a.avro from record 3 on: the file is cut short");
      expect([status, cwd.lines("out.jsonl").length]).toEqual([2, 2]);
    });

    test("names a codec that it cannot read", async () => {
      const cwd = folderWith({ "c.yaml": contract, "a.avro": file("bzip2") });
      const { status, stderr } = await runWeir(["validate", "c.yaml", "a.avro"], { cwd });
      expect(stderr).toContain('cannot read a.avro: its codec is "bzip2", and Weir reads only null, deflate');
      expect(status).toBe(2);
    });
  });
});
