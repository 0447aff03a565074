import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadCatalog } from "../../src/catalog/load-catalog.js";
import { defineContract } from "../../src/index.js";
import { folderWith, linesOf, refusalOf } from "../contracts/folder.js";
import { schemaText } from "./confluent.js";

const PROTO3 = 'syntax = "proto3";\n';
const FILES = Object.fromEntries(
  ["order.avsc", "address.avsc", "shop/order.proto", "shop/address.proto"].map((name) => [
    name,
    schemaText(name),
  ]),
);
const namesOf = ({ contracts }) => contracts.map(({ name, version }) => `${name}@${version}`);
const faultsOf = (contract, value) =>
  contract.judge(value).findings.map(({ path, code, actual }) => `${path} ${code} ${actual}`);
const refused = (files, entry = Object.keys(files)[0]) => {
  const folder = folderWith(files);
  return refusalOf(() => loadCatalog(join(folder, entry)), folder);
};

describe("a contract that names a schema's file", () => {
  it.each(["./order.avsc", "./shop/order.proto#Order", "./shop/order.proto#shop.Order"])(
    "%s has the same paths, rules and redaction as for JSON",
    async (schema) => {
      const rules = [
        { name: "in_oslo", cel: "message.address.city == 'Oslo'" },
        { name: "recent", sql: "created_at > '2026-01-01'" },
      ];
      const folder = folderWith({ ...FILES, "c.yaml": { schema, rules } });
      const { contracts, files } = await loadCatalog(join(folder, "c.yaml"));
      const order = {
        id: 1,
        amount: 2,
        created_at: "2026-01-05T10:00:00Z",
        address: { city: "Oslo", street: "x" },
      };
      expect(faultsOf(contracts[0], order)).toEqual([]);
      expect(faultsOf(contracts[0], { ...order, id: "1", address: { city: "Bergen", street: "x" } })).toEqual(
        ["id type string", expect.stringMatching(/^address\.city rule .*Bergen/)],
      );
      const { shape } = contracts[0];
      expect(
        [shape.field("email"), shape.field("address").field("street"), shape.field("id")].map(
          ({ pii }) => pii,
        ),
      ).toEqual([true, true, false]);
      expect(files.filter((file) => /address\.(avsc|proto)$/.test(file))).not.toEqual([]);
    },
  );

  it("makes the file and its parts no contracts of their own", async () => {
    const contracts = {
      "a.yaml": { schema: "./order.avsc" },
      "p.yaml": { schema: "./shop/order.proto#Refund" },
    };
    expect(namesOf(await loadCatalog(folderWith({ ...FILES, ...contracts })))).toEqual([
      "a@0.0.0",
      "p@0.0.0",
    ]);
  });
});

describe("a schema's file by itself", () => {
  it("is named after its path, or after each of its main messages", async () => {
    const folder = folderWith({
      "orders/1.2.0.avsc": schemaText("address.avsc"),
      "pings/2.0.0.proto": `${PROTO3}message Part {} message Ping { Part part = 1; }`,
      "events.proto": `${PROTO3}message Paid {} message Sent {}`,
      "enums.proto": `${PROTO3}enum E { A = 0; }`,
    });
    const catalog = await loadCatalog(folder);
    expect(namesOf(catalog)).toEqual(["Paid@0.0.0", "Sent@0.0.0", "orders@1.2.0", "pings@2.0.0"]);
    expect(catalog.versionsOf("pings")[0].definition.wire.message).toBe("Ping");
    expect(namesOf(await loadCatalog(join(folder, "events.proto#Sent")))).toEqual(["Sent@0.0.0"]);
  });

  it("may be a list of Avro types, of which one is named", async () => {
    const list = [JSON.parse(FILES["address.avsc"]), JSON.parse(FILES["order.avsc"])];
    const { contracts } = await loadCatalog(join(folderWith({ "all.avsc": list }), "all.avsc#Order"));
    expect(contracts[0].shape.fieldNames).toEqual(["id", "amount", "created_at", "email", "address"]);
  });
});

describe("a schema that is written out", () => {
  it.each([
    [{ type: "record", name: "A", fields: [{ name: "n", type: "int" }] }],
    [{ avro: { type: "record", name: "A", fields: [{ name: "n", type: "int" }] } }],
    [{ avro: "A", references: [{ type: "record", name: "A", fields: [{ name: "n", type: "int" }] }] }],
    [`${PROTO3}message A { int32 n = 1; }`],
    [{ protobuf: `${PROTO3}message B {} message A { int32 n = 1; }`, message: "A" }],
  ])("as %j needs no file", (schema) => {
    const contract = defineContract({ name: "a", schema });
    expect(contract.check({ n: 1 }).valid).toBe(true);
    expect(contract.check({ n: 2 ** 31 }).errors).toMatchObject([{ path: "n", code: "format" }]);
  });

  it("holds a decimal to its precision and scale, and proto2 to its required fields", () => {
    const type = { type: "bytes", logicalType: "decimal", precision: 4, scale: 2 };
    const avro = defineContract({ schema: { type: "record", name: "A", fields: [{ name: "n", type }] } });
    expect([99.99, 100, 0.001].map((n) => avro.check({ n }).errors[0]?.code)).toEqual([
      undefined,
      "exclusiveMaximum",
      "multipleOf",
    ]);
    expect(defineContract({ schema: "message A { required int32 n = 1; }" }).check({}).errors[0].code).toBe(
      "required",
    );
  });

  it("takes Confluent's PII tag in Protobuf, and imports that define only options", async () => {
    const text = `${PROTO3}import "confluent/meta.proto"; import "buf/validate/validate.proto";
      message A {
        string a = 1 [(confluent.field_meta).tags = "PII"];
        string b = 2 [(confluent.field_meta) = { tags: ["PRIVATE", "PII"] }];
        string c = 3 [(buf.validate.field).string.min_len = 1];
      }`;
    const folder = folderWith({ "a.proto": text });
    const { contracts, warnings } = await loadCatalog(folder);
    expect(["a", "b", "c"].map((name) => contracts[0].shape.field(name).pii)).toEqual([true, true, false]);
    expect(linesOf(warnings, folder)).toEqual([
      "a.proto:1:1  the validation options of A.c are not enforced. Write them as rules.",
    ]);
  });

  it("gets a warning for an Avro default that does not fit", async () => {
    const folder = folderWith({
      "a.yaml": "type: record\nname: A\nfields:\n  - { name: n, type: int, default: x }",
    });
    expect(linesOf((await loadCatalog(folder)).warnings, folder)).toEqual([
      "a.yaml:4:36  the default of n does not fit its type, and is never filled in.",
    ]);
  });
});

describe("a mistake is refused at its place:", () => {
  const avsc = (fields) => `{ "type": "record", "name": "A", "fields": [\n${fields}\n] }`;
  it.each([
    [
      { "a.avsc": avsc('{ "name": "n", "type": "strng" }') },
      'a.avsc:2:24  there is no Avro type "strng". Did you mean "string"?',
    ],
    [
      { "a.avsc": avsc('{ "name": "n" }') },
      "a.avsc:2:1  a type is missing here: a name, a list of types or a mapping.",
    ],
    [{ "a.avsc": avsc('{ "name": "n", "type": ["int", "int"] }') }, 'a.avsc:2:32  "int" is given twice.'],
    [
      {
        "c.yaml": "schema: ./a.avsc",
        "a.avsc": avsc('{ "name": "n", "type": "B" }'),
        "b.avsc": '{ "type": "fixed", "name": "B" }',
      },
      'b.avsc:1:1  B needs a "size", in whole bytes.',
    ],
    [{ "c.yaml": "schema: ./a.avsc" }, "c.yaml:1:9  cannot read a.avsc: there is no such file or folder."],
    [
      { "a.proto": `${PROTO3}message A {\nint32 n = ;\n}` },
      "a.proto:3:1  this is not valid Protobuf: illegal id ';'.",
    ],
    [
      { "a.proto": `${PROTO3}import "b.proto";\nmessage A { B b = 1; }` },
      'a.proto:3:13  there is no message or enum "B". These imports were not found: b.proto.',
    ],
    [
      {
        "a.proto": `${PROTO3}import "b.proto";\nmessage A { B b = 1; }`,
        "b.proto": `${PROTO3}\nmessage B { C c = 1; }`,
      },
      'b.proto:3:13  there is no message or enum "C".',
    ],
    [
      { "c.yaml": "schema: ./a.proto#Ordr", "a.proto": `${PROTO3}message Order {}` },
      'c.yaml:1:9  no single message is named "Ordr". Did you mean "Order"?',
    ],
    [
      { "c.yaml": "schema: ./a.proto", "a.proto": `${PROTO3}message A {} message B {}` },
      'a.proto:1:1  this defines A, B. Name one, as FILE#A or with "message".',
    ],
    [
      { "c.yaml": "defaults: apply\nschema: { avro: string }" },
      "c.yaml:1:11  Avro and Protobuf messages are never rewritten, and rules see their defaults already. Remove this.",
    ],
    [
      {
        "c.yaml":
          "schema: { type: record, name: A, fields: [{ name: n, type: int, coercion: coerce_to_integer }] }",
      },
      "c.yaml:1:75  an Avro message is never rewritten, so a field cannot have a coercion.",
    ],
    [
      { "c.yaml": "schema: { properties: { a: { $ref: ./a.avsc } } }", "a.avsc": avsc("") },
      'c.yaml:1:36  a.avsc is not a JSON Schema. Name it as the contract\'s whole schema, with "schema: FILE".',
    ],
    [
      { "a.avdl": "protocol P {}" },
      "a.avdl:1:1  Avro IDL cannot be read. Turn it into .avsc files with avro-tools idl2schemata.",
    ],
  ])("%j", async (files, problem) => {
    expect(await refused(files)).toEqual([problem]);
  });
});
