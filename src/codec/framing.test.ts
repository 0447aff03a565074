import { describe, expect, it } from "vitest";
import { frameOf, otherFraming } from "./framing.js";
import { protobufWriter } from "./writer-schema.js";

const GUID = "3f0e0c52-6f5b-4c55-9d0e-0f6f3b1c2a11";
const GUID_BYTES = [...Buffer.from(GUID.replaceAll("-", ""), "hex")];
const header = (name, bytes) => [name, Buffer.from(bytes)];

describe("Confluent's framing", () => {
  it("is a zero byte and a big-endian id", () => {
    expect(frameOf(Buffer.from([0, 0, 0, 1, 2, 9]), [], "value")).toMatchObject({ id: 258, end: 5 });
    expect(frameOf(Buffer.from("{}"), [], "value")).toBeUndefined();
    expect(frameOf(Buffer.alloc(0), [], "value")).toBeUndefined();
    expect(frameOf(Buffer.from([0, 0, 1]), [], "value").finding.actual).toBe("it ends inside the schema id");
  });

  it("is a GUID in the part's own header, which wins over a payload that starts with zero", () => {
    const headers = [header("__value_schema_id", [1, ...GUID_BYTES])];
    const bytes = Buffer.from([0, 0, 0, 0, 7]);
    expect(frameOf(bytes, headers, "value").id).toBe(GUID);
    expect(frameOf(bytes, headers, "key").id).toBe(7);
    expect(frameOf(bytes, [header("__key_schema_id", [1, 2])], "key").finding.actual).toBe(
      "its header __key_schema_id holds no schema id",
    );
  });

  describe("of Protobuf", () => {
    const text =
      'syntax = "proto3"; package p; enum E { Z = 0; } message A {} message B { enum F { Y = 0; } message C {} message D {} }';
    const writer = protobufWriter({ text, imports: {} });
    const payloadOf = (bytes, headers = []) => {
      const found = writer(Buffer.from(bytes), frameOf(Buffer.from(bytes), headers, "value"));
      return found.finding?.actual ?? [found.layout.name, found.start];
    };

    it.each([
      [[0], ["p.A", 6]],
      [
        [2, 0],
        ["p.A", 7],
      ],
      [
        [2, 2],
        ["p.B", 7],
      ],
      [
        [4, 2, 2],
        ["p.B.D", 8],
      ],
      [[2, 4], "schema 1 has no message at the indexes [2]"],
      [[2, 1], "schema 1 has no message at the indexes [-1]"],
      [[0xfe, 0xff, 0xff, 0xff, 0x0f], "it claims 2147483647 message indexes at byte 5"],
      [[], "the bytes end inside a value at byte 5"],
    ])("adds the zigzag message indexes %j", (indexes, expected) => {
      expect(payloadOf([0, 0, 0, 0, 1, ...indexes])).toEqual(expected);
    });

    it("has them in the header when the id is", () => {
      expect(payloadOf([8, 1], [header("__value_schema_id", [1, ...GUID_BYTES, 4, 2, 0])])).toEqual([
        "p.B.C",
        0,
      ]);
    });
  });
});

it.each([
  [
    [3, 0, ...GUID_BYTES, 1],
    `it is in AWS Glue's framing (schema version ${GUID}), which Weir does not read`,
  ],
  [[3, 5, ...GUID_BYTES, 1], expect.stringContaining("AWS Glue")],
  [[0xc3, 1, ...Array(9).fill(7)], expect.stringContaining("single-object encoding")],
  [[0, 0, 0, 0, 7, 2], expect.stringContaining("Confluent's framing (schema 7)")],
  [[...Buffer.from('{"a":1}', "utf16le").swap16()], undefined],
  [[3, 0, 1], undefined],
])("the framing of %j is named", (bytes, cause) => {
  expect(otherFraming(Buffer.from(bytes), [], "value")).toEqual(cause);
});
