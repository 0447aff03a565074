import fc from "fast-check";
import protobuf from "protobufjs";
import { describe, expect, it } from "vitest";
import { DEFAULT_LIMITS } from "../../value/limits.js";
import { Undecodable } from "../undecodable.js";
import { layoutOf } from "../writer-schema.js";

const wire = (body, syntax = 'syntax = "proto3";', message = "M") => ({
  format: "protobuf",
  text: `${syntax} ${body}`,
  imports: {},
  message,
});
const decode = (writer, bytes, contract = undefined) =>
  layoutOf(writer).decode(Buffer.from(bytes), 0, DEFAULT_LIMITS, contract);

const TREE = wire(`message M {
  int32 i = 1; sint64 n = 2; double d = 3; string s = 4; bool b = 5;
  repeated sint32 list = 6; map<string, uint32> tags = 7; repeated M children = 8;
}`);
const { tree } = fc.letrec((tie) => ({
  tree: fc.record({
    i: fc.integer(),
    n: fc.maxSafeInteger(),
    d: fc.double({ noNaN: true, noDefaultInfinity: true }).map((number) => number + 0),
    s: fc.string({ unit: "binary" }),
    b: fc.boolean(),
    list: fc.array(fc.integer()),
    tags: fc.dictionary(fc.stringMatching(/^k\w{0,3}$/), fc.nat()),
    children: fc.oneof({ maxDepth: 2 }, fc.constant([]), fc.array(tie("tree"), { maxLength: 3 })),
  }),
}));

describe("Protobuf bytes", () => {
  const layout = layoutOf(TREE);
  const type = protobuf.parse(TREE.text).root.lookupType("M");
  const encode = (value) => Buffer.from(type.encode(value).finish());
  const read = (bytes) => layout.decode(Buffer.from(bytes), 0, DEFAULT_LIMITS);

  it("give back what protobufjs wrote, and never throw when a byte is changed", () => {
    const property = fc.property(tree, fc.nat(), fc.nat(255), (value, place, byte) => {
      const bytes = encode(value);
      expect(read(bytes)).toEqual(value);
      bytes[place % bytes.length] = byte;
      const changed = read(bytes);
      if (!(changed instanceof Undecodable)) expect(Object.keys(changed)).toEqual(Object.keys(value));
    });
    fc.assert(property, { seed: 6, numRuns: 300 });
  });

  it("have proto3's defaults for what the wire leaves out, and nothing for a field with presence", () => {
    const schema = wire(`enum E { NONE = 0; } message M {
      int64 n = 1; string s = 2; bool b = 3; E e = 4; repeated int32 list = 5; map<int32, M> map = 6;
      optional int32 maybe = 7; M inner = 8; oneof either { int32 x = 9; }
    }`);
    expect(decode(schema, [])).toStrictEqual({ n: 0, s: "", b: false, e: "NONE", list: [], map: {} });
  });

  it.each([
    [[0x22, 0x80, 0xd0, 0xac, 0xf3, 0x0e], "a value of 4000000000 bytes has only 0 left at byte 6"],
    [[0x42, 0x02, 0x22, 0x02, 0x61, 0x61], "a value of 2 bytes has only 0 left at byte 4"],
    [[0x08, 0x01, 0x00], "a field has no valid number at byte 2"],
    [[0x08, 0x01, 0x08], "the bytes end inside a value at byte 3"],
    [[0x22, 0x01, 0xff], "a string is not UTF-8 at byte 2"],
    [[0x20, 0x01], "field 4 (s) is not of its type at byte 0"],
    [[0x7f], "field 15 has no valid wire type at byte 0"],
    [[0x7c], "field 15 has no valid wire type at byte 0"],
    [[0x7b], "the bytes end inside a value at byte 1"],
  ])("%j are malformed", (bytes, cause) => {
    expect(read(bytes)).toMatchObject({
      reason: "malformed",
      finding: { expected: "Protobuf", actual: cause },
    });
  });

  it("stop at the limit on nesting, in groups that the schema does not know too", () => {
    expect(read(Array(100_000).fill(0x7b)).finding.expected).toBe("at most 256 levels of nesting");
  });

  it.each([
    ["a list, packed or not", "repeated int32 a = 1;", [8, 1, 10, 2, 2, 3, 8, 4], { a: [1, 2, 3, 4] }],
    ["the last of a scalar", "int32 a = 1;", [8, 1, 8, 2], { a: 2 }],
    ["the last of a oneof", "oneof o { int32 a = 1; int32 b = 2; }", [8, 1, 16, 2], { b: 2 }],
    [
      "a message in two parts",
      "message I { int32 x = 1; int32 y = 2; } I a = 1;",
      [10, 2, 8, 1, 10, 2, 16, 2],
      { a: { x: 1, y: 2 } },
    ],
    [
      "an empty map entry",
      "message I { int32 x = 1; } map<bool, I> a = 1;",
      [10, 0],
      { a: { false: { x: 0 } } },
    ],
    [
      "a map as a registry prints it",
      "repeated AEntry a = 1; message AEntry { option map_entry = true; string key = 1; int32 value = 2; }",
      [10, 5, 10, 1, 0x6b, 16, 7],
      { a: { k: 7 } },
    ],
    ["an enum's unknown number", "enum E { A = 0; } E a = 1;", [8, 5], { a: 5 }],
    ["past unknown fields", "int32 a = 1;", [16, 1, 26, 1, 0, 37, 0, 0, 0, 0, 43, 8, 1, 44, 8, 3], { a: 3 }],
  ])("read %s as every parser does", (_, fields, bytes, value) => {
    expect(decode(wire(`message M { ${fields} }`), bytes)).toStrictEqual(value);
  });

  it("follow proto2's groups and an edition's presence", () => {
    const proto2 = wire(
      "message M { optional group G = 1 { required int32 x = 2; } optional int32 n = 3; }",
      "",
    );
    expect(decode(proto2, [11, 16, 5, 12])).toStrictEqual({ g: { x: 5 } });
    const fields = "int32 a = 1; int32 b = 2 [features.field_presence = IMPLICIT];";
    expect(decode(wire(`message M { ${fields} }`, 'edition = "2023";'), [])).toStrictEqual({ b: 0 });
  });

  it("read Confluent's decimal exactly", () => {
    const schema = wire('import "confluent/type/decimal.proto"; message M { confluent.type.Decimal a = 1; }');
    expect(decode(schema, [10, 6, 10, 2, 0xf8, 0x31, 24, 2])).toStrictEqual({ a: -19.99 });
  });
});

describe("Protobuf bytes that another version wrote", () => {
  it("are matched to the contract by number", () => {
    const writer = wire("message M { int32 sum = 1; int32 count = 2; int32 extra = 4; }");
    const contract = wire("message M { int32 total = 1; int32 count = 3; string added = 5; }");
    expect(decode(writer, [8, 1, 16, 2, 32, 4], contract)).toStrictEqual({
      total: 1,
      "count#2": 2,
      extra: 4,
      count: 0,
      added: "",
    });
  });

  it("are refused when they are another message, though all its fields could be left out", () => {
    const { finding } = decode(wire("message M {}"), [], wire("message Order {}", undefined, "Order"));
    expect(finding.message).toBe("the message is not Protobuf's Order: it was written as M");
  });
});
