import avsc from "avsc";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { ExactNumber } from "../../value/exact-number.js";
import { DEFAULT_LIMITS } from "../../value/limits.js";
import { Undecodable } from "../undecodable.js";
import { layoutOf } from "../writer-schema.js";

const wire = (schema) => ({ format: "avro", schema, references: [] });
const record = (fields, name = "R") => ({
  type: "record",
  name,
  fields: Object.entries(fields).map(([key, type]) => ({ name: key, ...(type.field ?? { type }) })),
});
const written = (schema, value) => avsc.Type.forSchema(schema).toBuffer(value);
const long = (count) => written("long", count);
const decode = (schema, bytes, contract = undefined) =>
  layoutOf(wire(schema)).decode(Buffer.from(bytes), 0, DEFAULT_LIMITS, contract && wire(contract));
const faultOf = (schema, bytes) => {
  const { reason, finding } = decode(schema, bytes);
  return `${reason}: ${finding.actual}`;
};

const TREE = record({
  n: "long",
  i: "int",
  d: "double",
  label: ["null", "string", "boolean"],
  tags: { type: "map", values: "int" },
  children: { type: "array", items: "R" },
});
const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    n: fc.integer({ min: -(2 ** 52), max: 2 ** 52 }),
    i: fc.integer(),
    d: fc.double({ noNaN: true, noDefaultInfinity: true }),
    label: fc.oneof(fc.constant(null), fc.string({ unit: "binary" }), fc.boolean()),
    tags: fc.dictionary(fc.stringMatching(/^k\w{0,3}$/), fc.integer()),
    children: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie("tree"), { maxLength: 3 })),
  }),
}));

describe("Avro bytes", () => {
  const layout = layoutOf(wire(TREE));
  const type = avsc.Type.forSchema(TREE);
  const read = (bytes) => layout.decode(bytes, 0, DEFAULT_LIMITS);

  it("give back what avsc wrote, with unions bare", () => {
    const property = fc.property(tree, (value) => void expect(read(type.toBuffer(value))).toEqual(value));
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  it("are malformed when cut short anywhere, and never throw when a byte is changed", () => {
    const property = fc.property(tree, fc.nat(), fc.nat(255), (value, place, byte) => {
      const bytes = type.toBuffer(value);
      expect(read(bytes.subarray(0, place % bytes.length)).reason).toBe("malformed");
      bytes[place % bytes.length] = byte;
      const changed = read(bytes);
      if (!(changed instanceof Undecodable)) expect(Object.keys(changed)).toEqual(Object.keys(value));
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  it.each([
    ["string", long(4e9), "a value of 4000000000 bytes has only 0 left at byte 5"],
    ["string", long(-1), "a length is negative at byte 1"],
    ["string", [2, 0xff], "a string is not UTF-8 at byte 1"],
    [{ type: "array", items: "null" }, long(4e9), "a list claims 4000000000 items at byte 5"],
    [{ type: "map", values: "int" }, long(4e9), "a list claims 4000000000 items at byte 5"],
    [record({ n: "int" }), [2, 0], "more bytes follow the record's end at byte 1"],
    ["int", long(2 ** 31), "an int is past 32 bits at byte 0"],
    ["long", Array(11).fill(0xff), "a number is past 64 bits at byte 0"],
    ["boolean", [2], "a boolean is neither 0 nor 1 at byte 0"],
    [["null", "int"], [4], "a union's branch is not one of its 2 at byte 0"],
    [{ type: "enum", name: "E", symbols: ["A"] }, [1], "an enum's symbol is not one of its 1 at byte 0"],
  ])("%j refuses %j", (schema, bytes, cause) => {
    expect(faultOf(schema, bytes)).toBe(`malformed: ${cause}`);
  });

  it("stop at the limits on nesting, and on values that take no bytes", () => {
    const chain = record({ next: ["null", "R"] });
    expect(decode(chain, [...Array(255).fill(2), 0])).toHaveProperty("next.next");
    expect(decode(chain, [...Array(256).fill(2), 0]).finding.expected).toBe("at most 256 levels of nesting");
    let doubling = record({ a: "null" }, "R0");
    for (let n = 1; n < 40; n++) doubling = record({ a: doubling, b: `R${n - 1}` }, `R${n}`);
    expect(decode(doubling, []).finding.expected).toBe("at most 65536 values");
  });

  it("may come in blocks that state their size", () => {
    expect(decode({ type: "array", items: "int" }, [3, 4, 2, 4, 2, 6, 0])).toEqual([1, 2, 3]);
  });

  it("keep a key named __proto__ as a key", () => {
    const value = decode({ type: "map", values: "int" }, [2, 18, ...Buffer.from("__proto__"), 2, 0]);
    expect(Object.entries(value)).toEqual([["__proto__", 1]]);
  });

  it.each([
    [{ type: "bytes", logicalType: "decimal", precision: 4, scale: 2 }, [4, 0x07, 0xcf], 19.99],
    [{ type: "bytes", logicalType: "decimal", precision: 4, scale: 3 }, [2, 0xff], -0.001],
    [{ type: "bytes", logicalType: "decimal", precision: 1, scale: 2 }, [2, 0xff], "/w=="],
    [
      { type: "fixed", name: "U", size: 16, logicalType: "uuid" },
      Array(16).fill(0xab),
      "abababab-abab-abab-abab-abababababab",
    ],
    [
      { type: "fixed", name: "D", size: 12, logicalType: "duration" },
      [1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0],
      { months: 1, days: 2, milliseconds: 3 },
    ],
    [{ type: "int", logicalType: "time-millis" }, long(1500), "00:00:01.500"],
    [{ type: "long", logicalType: "timestamp-nanos" }, long(-1), "1969-12-31T23:59:59.999999999Z"],
    [{ type: "long", logicalType: "timestamp-millis" }, long(1767607200000000), 1767607200000000],
    [{ type: "long", logicalType: "made-up" }, long(5), 5],
    ["long", [0x82, ...Array(6).fill(0x80), 0x20], new ExactNumber("9007199254740993")],
    ["double", written("double", Number.NaN), "NaN"],
  ])("of %j are read as the documented value", (type, bytes, value) => {
    expect(decode(record({ x: type }), bytes)).toStrictEqual({ x: value });
  });
});

describe("Avro bytes that another version wrote", () => {
  it("have the contract's names, defaults and enum default, and keep the writer's other fields", () => {
    const suit = (symbols, rest = {}) => ({ type: "enum", name: "Suit", symbols, ...rest });
    const writer = record({ sum: "int", extra: "int", suit: suit(["A", "B"]), inner: record({}, "I") });
    const contract = record({
      total: { field: { type: "long", aliases: ["sum"] } },
      suit: suit(["A", "OTHER"], { default: "OTHER" }),
      inner: [
        "null",
        record({ day: { field: { type: { type: "int", logicalType: "date" }, default: 1 } } }, "I"),
      ],
      needed: "string",
    });
    const bytes = written(writer, { sum: 3, extra: 4, suit: "B", inner: {} });
    expect(decode(writer, bytes, contract)).toEqual({
      total: 3,
      extra: 4,
      suit: "OTHER",
      inner: { day: "1970-01-02" },
    });
  });

  it("are read in the writer's unit, or in the contract's where the writer names none", () => {
    const at = (logicalType) => record({ at: { type: "long", logicalType } });
    expect(decode(at("timestamp-millis"), long(1000), at("timestamp-micros"))).toEqual({
      at: "1970-01-01T00:00:01Z",
    });
    expect(decode(at(undefined), long(1000), at("timestamp-micros"))).toEqual({
      at: "1970-01-01T00:00:00.001Z",
    });
  });
});
