import avro from "avsc";
import { describe, expect, test } from "vitest";
import { defineContract, diffContracts } from "../../src/index.js";

const diff = (older, newer, options) =>
  diffContracts(
    defineContract({ name: "c", schema: older }),
    defineContract({ name: "c", schema: newer }),
    options,
  );
const verdicts = (older, newer) =>
  ["backward", "forward"].map((mode) => diff(older, newer, { mode }).compatible);

describe("Avro", () => {
  const record = (...fields) => ({ type: "record", name: "Order", fields });
  const of = (type, more) => record({ name: "f", type, ...more });
  const symbols = (list, more) => ({ type: "enum", name: "E", symbols: list, ...more });
  const resolves = (writer, reader) => {
    try {
      return Boolean(avro.Type.forSchema(reader).createResolver(avro.Type.forSchema(writer)));
    } catch {
      return false;
    }
  };

  test.each([
    ["a field with a default", record(), of("int", { default: 0 }), [true, true]],
    ["a field without one", record(), of("int"), [false, true]],
    ["a promotion", of("int"), of("long"), [true, false]],
    ["string and bytes", of("string"), of("bytes"), [true, true]],
    ["a wider union", of("int"), of(["null", "int"]), [true, false]],
    ["a new symbol", of(symbols(["A"])), of(symbols(["A", "B"])), [true, false]],
    [
      "a new symbol, with a default",
      of(symbols(["A"], { default: "A" })),
      of(symbols(["A", "B"])),
      [true, true],
    ],
    ["a field renamed with an alias", of("int"), of("int", { name: "g", aliases: ["f"] }), [true, false]],
    ["a record renamed", of("int"), { ...of("int"), name: "Sale" }, [false, false]],
    ["items", of({ type: "array", items: "float" }), of({ type: "array", items: "double" }), [true, false]],
  ])("%s, as avsc has it too", (_, older, newer, expected) => {
    expect(verdicts(older, newer)).toEqual(expected);
    expect([resolves(older, newer), resolves(newer, older)]).toEqual(expected);
  });

  test("a break has a witness where a decoded message can show it", () => {
    expect(diff(of("long"), of("int")).changes).toMatchObject([
      { path: "f", breaking: true, witness: { f: expect.any(Number) } },
    ]);
  });

  test("another unit of time breaks, though the bytes resolve", () => {
    const time = (logicalType) => of({ type: "long", logicalType });
    expect(verdicts(time("timestamp-millis"), time("timestamp-micros"))).toEqual([false, false]);
  });

  test("what resolves but fails the contract is told, and breaks with exact", () => {
    const pair = [of("int"), of("int", { name: "g", aliases: ["f"] })];
    expect(diff(...pair).changes[0]).toMatchObject({
      breaking: false,
      message: expect.stringContaining("a route that holds them"),
    });
    expect(diff(...pair, { exact: true }).changes[0]).toMatchObject({ breaking: true, witness: { f: 1 } });
  });

  test("rules count as they do for JSON", () => {
    const ruled = defineContract({ name: "c", schema: of("int"), rules: [{ name: "r", sql: "f < 5" }] });
    expect(diffContracts(defineContract({ name: "c", schema: of("int") }), ruled).changes).toMatchObject([
      { witness: { f: 5 } },
    ]);
  });

  test("a change of format breaks", () => {
    expect(diff({ type: "object" }, record()).changes[0].message).toContain(
      "written as JSON and read as Avro",
    );
  });
});

describe("Protobuf", () => {
  const message = (body, syntax = "proto3") => `syntax = "${syntax}"; message Order { ${body} }`;

  test.each([
    ["a new field", "int32 a = 1;", "int32 a = 1; string b = 2;", [true, true]],
    ["a new name", "int32 a = 1;", "int32 b = 1;", [true, true]],
    ["a new number", "int32 a = 1;", "int32 a = 2;", [false, false]],
    ["a wider integer", "int32 a = 1;", "int64 a = 1;", [true, false]],
    ["another encoding", "int32 a = 1;", "sint32 a = 1;", [false, false]],
    ["a list", "string a = 1;", "repeated string a = 1;", [true, false]],
    ["a oneof", "int32 a = 1; int32 b = 2;", "oneof o { int32 a = 1; int32 b = 2; }", [false, true]],
    ["a reserved number", "reserved 2;", "int32 a = 2;", [false, false]],
    ["a new enum value", "enum E { A = 0; } E e = 1;", "enum E { A = 0; B = 1; } E e = 1;", [true, true]],
    [
      "a renumbered one",
      "enum E { A = 0; B = 1; } E e = 1;",
      "enum E { A = 0; B = 2; } E e = 1;",
      [false, false],
    ],
    ["recursion", "Order next = 1; uint32 a = 2;", "Order next = 1; uint64 a = 2;", [true, false]],
  ])("%s", (_, older, newer, expected) => {
    expect(verdicts(message(older), message(newer))).toEqual(expected);
  });

  test("a field that becomes required", () => {
    const pair = ["optional", "required"].map((label) => message(`${label} int32 a = 1;`, "proto2"));
    expect(diff(...pair).changes).toMatchObject([{ path: "a", breaking: true, witness: {} }]);
  });
});
