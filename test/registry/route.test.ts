import { describe, expect, it, onTestFinished } from "vitest";
import { checkConfig } from "../../src/config/config.js";
import { judgesFor, loadContracts } from "../../src/config/judges.js";
import { documentOf } from "../../src/document/document.js";
import { fakeSource, startRoute } from "../route/fake-ports.js";
import { startFakeRegistry } from "../services/registry/fake-registry.js";
import { eventually, folderWith } from "../weir.js";
import { avro, framed, record } from "./frames.js";

const ORDER = record("Order", { n: "int", email: { field: { type: "string", pii: true, default: "" } } });
const PROTO = 'syntax = "proto3"; message Order { int32 n = 1; }';
const POSITIVE = [{ name: "positive", sql: "n > 0" }];
const CONTRACTS = {
  "avro.yaml": { schema: ORDER, rules: POSITIVE },
  "proto.yaml": { schema: PROTO, rules: POSITIVE },
  "json.yaml": {
    schema: { properties: { n: { type: "integer", coercion: "coerce_to_integer" } } },
    rules: POSITIVE,
  },
  "key.yaml": { fields: { id: "integer" } },
  "text-key.yaml": { schema: { type: "string", pattern: "^k" } },
};
const GLUE = [3, 0, ...Array(16).fill(0xab), 2];

const order = (n, email = "a@example.com") => avro(ORDER, { n, email });
const message = (value, rest = {}) => ({
  value: value && Buffer.from(value),
  key: null,
  headers: [],
  timestamp: 1,
  ...rest,
});

async function fakeRegistry() {
  const registry = await startFakeRegistry();
  onTestFinished(registry.stop);
  registry.register("orders", { schema: ORDER });
  return registry;
}

async function judgeFor(route, registry = undefined, options = {}) {
  const value = {
    contracts: ".",
    kafka: { brokers: ["127.0.0.1:1"] },
    ...(registry && { schema_registry: { url: registry.url, ...options } }),
    routes: [{ name: "r", from: "kafka:a", to: "kafka:b", dlq: "kafka:c", ...route }],
  };
  const config = checkConfig(value, documentOf(value, "weir.yaml"), folderWith(CONTRACTS).path);
  return judgesFor(config, await loadContracts(config), Date.now()).get("r");
}

/** Runs the messages through a route on fake ports. A verdict is an outcome, or a reason with its errors. */
async function run(route, registry, values, options = {}) {
  const source = fakeSource(values.map((value) => (value.headers ? value : message(value))));
  const { done, to, dlq } = await startRoute(source, { judge: await judgeFor(route, registry, options) });
  await done;
  const verdicts = source.outcomes.map(({ kind, deadLetter, findings }) =>
    deadLetter ? `${deadLetter}: ${findings.map((each) => each.rule ?? each.message).join("; ")}` : kind,
  );
  return { verdicts, forwarded: to.stored.map(({ value }) => value), dlq };
}

describe("with no registry", () => {
  it.each([
    ["avro", order(1), order(0), "Avro: a value of 13 bytes has only 0 left at byte 2"],
    ["proto", Buffer.from([8, 0x81, 1]), Buffer.alloc(0), "Protobuf: the bytes end inside a value at byte 2"],
  ])("the contract %s reads bare bytes, and its rule sees a default", async (contract, good, zero, fault) => {
    const { verdicts, forwarded } = await run({ contract }, undefined, [good, zero, good.subarray(0, 2)]);
    expect(verdicts).toEqual(["valid", "violation: positive", `malformed: the message is not ${fault}`]);
    expect(forwarded).toEqual([good]);
  });

  it("encoding: json holds JSON to an Avro contract", async () => {
    const { verdicts } = await run({ contract: "avro", encoding: "json" }, undefined, ['{"n":1}', '{"n":0}']);
    expect(verdicts).toEqual(["valid", "violation: positive"]);
  });

  it.each(["json", "avro", "proto"])("a framing is named under the contract %s", async (contract) => {
    const { verdicts } = await run({ contract }, undefined, [GLUE, framed(7, order(1))]);
    expect(verdicts).toEqual([
      expect.stringMatching(/^malformed: .* it is in AWS Glue's framing/),
      expect.stringMatching(
        /^malformed: .* Confluent's framing \(schema 7\), and this route reads no schema_registry$/,
      ),
    ]);
  });

  it("an unknown version is that, and not bad bytes", async () => {
    const headers = [["weir-contract-version", Buffer.from("9")]];
    const { verdicts } = await run({ contract: "avro" }, undefined, [message(order(1), { headers })]);
    expect(verdicts[0]).toMatch(/^unknown_version/);
  });
});

describe("with a registry", () => {
  it("a dead letter has the exact bytes, and a view with exact numbers and no marked or undeclared value", async () => {
    const registry = await fakeRegistry();
    const writer = record("Order", { n: "long", email: "string", phone: "string" });
    const { id } = registry.register("orders", { schema: writer });
    const long = [0x82, ...Array(6).fill(0x80), 0x20];
    const bytes = framed(id, [...long, ...avro("string", "a@example.com"), ...avro("string", "555")]);
    const { dlq } = await run({ contract: "avro" }, registry, [bytes]);
    expect(dlq.texts()[0]).toContain('"view":{"n":9007199254740993,"email":"REDACTED","phone":"REDACTED"}');
    const { original_payload, encoding, errors } = dlq.letters()[0];
    expect(Buffer.from(original_payload, encoding)).toEqual(bytes);
    expect(errors).toMatchObject([{ path: "n", code: "format", actual: "9007199254740993" }]);
  });

  it("garbage that starts with a zero byte costs one look-up for each id, and Glue none", async () => {
    const registry = await fakeRegistry();
    const garbage = Array.from({ length: 200 }, (_, index) => framed(70 + (index % 2), "x"));
    const { verdicts } = await run({ contract: "avro" }, registry, [...garbage, [0, 1], GLUE, "{}"]);
    const start = "malformed: the message is not in Confluent's framing:";
    expect([...new Set(verdicts)]).toEqual([
      `${start} the registry has no schema 70`,
      `${start} the registry has no schema 71`,
      `${start} it ends inside the schema id`,
      expect.stringContaining("AWS Glue"),
      `${start} it names no schema`,
    ]);
    expect(registry.requests).toEqual(["/schemas/ids/70", "/schemas/ids/71"]);
  });

  it("a JSON contract takes plain JSON too, unless the encoding is registry", async () => {
    const registry = await fakeRegistry();
    const values = ['{"n":1}', framed(1, order(1))];
    expect((await run({ contract: "json" }, registry, values)).verdicts).toEqual(["valid", "valid"]);
    const { verdicts } = await run({ contract: "json", encoding: "registry" }, registry, values);
    expect(verdicts).toEqual([expect.stringContaining("it names no schema"), "valid"]);
  });

  it("a coercion keeps the frame of JSON, and never rewrites Avro", async () => {
    const registry = await fakeRegistry();
    const json = registry.register("j", { schemaType: "JSON", schema: {} }).id;
    const text = record("Order", { n: "string" });
    const values = [
      framed(json, '{"n":"5"}'),
      framed(registry.register("t", { schema: text }).id, avro(text, { n: "5" })),
    ];
    const { verdicts, forwarded } = await run({ contract: "json" }, registry, values);
    expect(forwarded).toEqual([framed(json, '{"n":5}')]);
    expect(verdicts[1]).toBe(
      "violation: the message needs a coercion or a default, and Weir does not rewrite Avro",
    );
  });

  it.each([
    ["schema_name", { Order: "avro" }],
    ["field:email", { "a@example.com": "avro" }],
  ])("%s chooses the contract", async (by, map) => {
    const registry = await fakeRegistry();
    const other = record("Ping", { n: "int" });
    const ping = framed(registry.register("pings", { schema: other }).id, avro(other, { n: 0 }));
    const values = [framed(1, order(1)), framed(1, order(0)), ping, framed(99, "x")];
    const { verdicts } = await run({ contract: { by, map, otherwise: "forward" } }, registry, values);
    expect(verdicts).toEqual([
      "valid",
      "violation: positive",
      "skipped",
      expect.stringMatching(/^malformed/),
    ]);
  });

  it("Debezium's envelope is opened after decoding, and its deletes pass", async () => {
    const registry = await fakeRegistry();
    const envelope = record("Envelope", { before: ["null", ORDER], after: ["null", "Order"], op: "string" });
    const { id } = registry.register("cdc", { schema: envelope });
    const change = (op, n) =>
      framed(id, avro(envelope, { op, before: null, after: n === null ? null : { n, email: "x" } }));
    const values = [change("c", 1), change("u", 0), change("d", null)];
    const { verdicts, forwarded, dlq } = await run(
      { contract: "avro", envelope: "debezium" },
      registry,
      values,
    );
    expect(verdicts).toEqual(["valid", "violation: positive", "skipped"]);
    expect(forwarded).toEqual([values[0], values[2]]);
    expect(dlq.letters()[0].view).toEqual({ n: 0, email: "REDACTED" });
  });

  it("a key is held to its own contract, framed or not, a tombstone's too", async () => {
    const registry = await fakeRegistry();
    const keyOf = (type, id) => {
      const schema = record("Key", { id: type });
      return framed(registry.register("keys", { schema }).id, avro(schema, { id }));
    };
    const [good, bad, value] = [keyOf("int", 1), keyOf("string", "x"), framed(1, order(1))];
    const values = [
      ...[good, Buffer.from('{"id":1}'), bad, framed(99, ""), null].map((key) => message(value, { key })),
      ...[good, bad].map((key) => message(null, { key })),
    ];
    const { verdicts, dlq } = await run({ contract: "avro", key_contract: "key" }, registry, values);
    const wrong = "violation: in the key, id must be an integer, not a string";
    expect(verdicts).toEqual([
      ...["valid", "valid", wrong],
      "violation: the key is not in Confluent's framing: the registry has no schema 99",
      "violation: the key must be an object, not null",
      ...["tombstone", wrong],
    ]);
    expect(dlq.letters().map(({ errors }) => errors[0].path)).toEqual(["$key.id", "$key", "$key", "$key.id"]);

    const texts = ["k1", "x1"].map((key) => message(value, { key: Buffer.from(key) }));
    const plain = await run(
      { contract: "avro", key_contract: "text-key", encoding: "registry" },
      registry,
      texts,
    );
    expect(plain.verdicts).toEqual(["valid", expect.stringContaining("the key must match")]);
  });
});

describe("when the registry fails", () => {
  async function startWith(registry, settings = {}) {
    const { id } = registry.register("orders", { schema: ORDER });
    const source = fakeSource([1, id, 1].map((each) => message(framed(each, order(1)))));
    const judge = await judgeFor({ contract: "avro" }, registry);
    await judge.registry.lookUp(1);
    return { source, start: () => startRoute(source, { judge, ...settings }) };
  }

  it.each([
    [401, "halted"],
    [429, "waiting"],
    [503, "waiting"],
  ])(
    "with %i, the route is %s at the first message that needs it, and goes on by itself",
    async (status, state) => {
      const registry = await fakeRegistry();
      const reported = [];
      const events = {
        failure: (role) => reported.push(role),
        recovered: (role) => reported.push(`${role} recovered`),
      };
      const { source, start } = await startWith(registry, { events });
      registry.answer = (response) => response.writeHead(status).end();
      const { route, done, to, dlq } = await start();
      await eventually(() => expect(reported.length).toBeGreaterThan(1));
      expect(route.status).toEqual({ state, cause: expect.stringContaining(`answered ${status}`) });
      expect([source.committed, route.blockages[0].position]).toEqual([1, { offset: "1" }]);

      registry.answer = undefined;
      await done;
      expect([to.stored.length, dlq.stored.length, source.committed]).toEqual([3, 0, 3]);
      expect([...new Set(reported)]).toEqual(["registry", "registry recovered"]);
    },
  );

  it("only an operator's skip makes a dead letter", async () => {
    const registry = await fakeRegistry();
    const { start } = await startWith(registry);
    await registry.stop();
    const { route, done, to, dlq } = await start();
    await eventually(() => expect(route.blockages).toHaveLength(1));
    route.skip(route.blockages[0]);
    await done;
    expect(to.stored).toHaveLength(2);
    expect(dlq.letters()).toMatchObject([{ reason: "rejected_by_sink", errors: [{ code: "skipped" }] }]);
  });
});

describe("a contract from a subject", () => {
  const condition = (name, expr, rest = {}) => ({
    name,
    kind: "CONDITION",
    type: "CEL",
    mode: "WRITE",
    expr,
    ...rest,
  });

  it("enforces its CEL conditions, with their guards, and masks what its metadata tags", async () => {
    const registry = await fakeRegistry();
    const schema = record("Order", { n: "int", note: "string" });
    const domainRules = [
      condition("small", "message.note != 'a;b' ; message.n < 10"),
      condition("odd", "message.n % 2 == 1", { onFailure: "NONE,ERROR" }),
      condition("off", "false", { disabled: true }),
    ];
    const metadata = { tags: { "**.note": ["PII"] } };
    const { id } = registry.register("orders", { schema, ruleSet: { domainRules }, metadata });
    const values = [
      [1, ""],
      [11, "secret"],
      [11, "a;b"],
      [2, ""],
    ].map(([n, note]) => framed(id, avro(schema, { n, note })));
    const { verdicts, dlq } = await run({ contract: "subject:orders" }, registry, values);
    expect(verdicts).toEqual(["valid", "violation: small", "valid", "warned"]);
    const [{ contract, errors, view }] = dlq.letters();
    expect([contract, view]).toEqual([
      { name: "subject:orders", version: "2.0.0" },
      { n: 11, note: "REDACTED" },
    ]);
    expect(JSON.stringify(errors)).not.toContain("secret");
    const pinned = await judgeFor({ contract: "subject:orders@1" }, registry);
    expect(pinned.contractsInForce(0).map(({ version }) => version)).toEqual(["1.0.0"]);
  });

  it("masks a tagged field of a JSON Schema, also where it is a reference", async () => {
    const registry = await fakeRegistry();
    const properties = {
      a: { $ref: "#/definitions/n" },
      b: { "confluent:tags": ["PII"] },
      c: { $ref: "#/definitions/n" },
    };
    const schema = { properties, definitions: { n: { type: "integer" } } };
    const { id } = registry.register("j", {
      schemaType: "JSON",
      schema,
      metadata: { tags: { "$.a": ["PII"] } },
    });
    const { dlq } = await run({ contract: "subject:j" }, registry, [framed(id, '{"a":1,"b":2,"c":"x"}')]);
    expect(dlq.letters()[0].view).toEqual({ a: "REDACTED", b: "REDACTED", c: "x" });
  });

  it("refuses other rules by name, unless they are listed to be ignored", async () => {
    const registry = await fakeRegistry();
    const ruleSet = {
      domainRules: [
        condition("each", "value != ''", { type: "CEL_FIELD" }),
        condition("typo", "message.m > 0"),
      ],
      migrationRules: [{ name: "rename", kind: "TRANSFORM", type: "JSONATA", expr: "$" }],
    };
    registry.register("orders", { schema: ORDER, ruleSet });
    const load = (ignore_rules) => judgeFor({ contract: "subject:orders" }, registry, { ignore_rules });
    await expect(load([])).rejects.toThrow(
      /^subject:orders@2 {2}rule each is a CONDITION of type CEL_FIELD, .*\nsubject:orders@2 {2}rule rename is a TRANSFORM of type JSONATA/,
    );
    await expect(load(["each", "rename"])).rejects.toThrow(/^subject:orders@2.* {2}rule typo: /);
    expect((await load(["each", "rename", "typo"])).contractsInForce(0)).toHaveLength(1);
  });

  it("may be a JSON Schema with references, or one message of a Protobuf file", async () => {
    const registry = await fakeRegistry();
    const reference = (name) => [{ name: `${name}.json`, subject: name, version: 1 }];
    registry.register("count", { schemaType: "JSON", schema: { type: "integer", minimum: 1 } });
    registry.register("line", {
      schemaType: "JSON",
      schema: { items: [{ $ref: "count.json" }] },
      references: reference("count"),
    });
    const schema = {
      $id: "https://example.com/o.json",
      properties: { n: { $ref: "line.json" } },
      "x-own": 1,
    };
    const json = registry.register("a/b", { schemaType: "JSON", schema, references: reference("line") }).id;
    const values = [1, 0].map((n) => framed(json, `{"n":[${n}]}`));
    expect((await run({ contract: "subject:a/b" }, registry, values)).verdicts).toEqual([
      "valid",
      "violation: n[0] must be at least 1, but is 0",
    ]);

    const proto = registry.register("p", { schemaType: "PROTOBUF", schema: `${PROTO} message Ping {}` }).id;
    await expect(judgeFor({ contract: "subject:p" }, registry)).rejects.toThrow(
      "Name one, as subject:NAME#Order",
    );
    const { verdicts } = await run({ contract: "subject:p#Order" }, registry, [
      framed(proto, [0]),
      framed(proto, [2, 2]),
    ]);
    expect(verdicts).toEqual([
      "valid",
      "malformed: the message is not Protobuf's Order: it was written as Ping",
    ]);
  });

  it.each([
    ["subject:nothing", /has no subject nothing$/],
    ["subject:orders@5", /^no version of orders matches 5. There are: 1$/],
  ])("%s is refused", async (contract, cause) => {
    await expect(judgeFor({ contract }, await fakeRegistry())).rejects.toThrow(cause);
  });
});

it.each([
  [{ contract: "subject:orders" }, "a contract from a subject needs schema_registry."],
  [{ contract: "json", encoding: "registry" }, "encoding: registry needs schema_registry."],
  [
    { contract: "json", encoding: "bare" },
    "encoding: bare needs an Avro or Protobuf contract, and json 0.0.0 is neither.",
  ],
  [{ contract: "avro", version_field: "v" }, "so no field can choose it."],
  [
    { contract: { by: "schema_name", map: { a: "avro" } } },
    "only a message in the registry's framing has a schema_name.",
  ],
  [{ contract: "avro", from: "file:a", encoding: "bare" }, "a file source tells by itself"],
  [{ contract: "avro", from: "file:a", key_contract: "key" }, "key_contract is for a Kafka source."],
  [{ contract: "avro", key_contract: "kee" }, 'there is no contract named "kee". Did you mean "key"?'],
])("the route %j is refused at load", async (route, cause) => {
  await expect(judgeFor(route)).rejects.toThrow(cause);
});

describe("a writer's schema that is not the contract's", () => {
  it("a union at the top gives each message its branch's name", async () => {
    const registry = await fakeRegistry();
    const { id } = registry.register("events", { schema: [record("Other", {}), ORDER] });
    const contract = { by: "schema_name", map: { Order: "avro" }, otherwise: "forward" };
    const values = [[2, ...order(1)], [2, ...order(0)], [0], [8]].map((bytes) => framed(id, bytes));
    const { verdicts } = await run({ contract }, registry, values);
    expect(verdicts).toEqual([
      "valid",
      "violation: positive",
      "skipped",
      "malformed: the message is not Avro: the union has no such branch at byte 5",
    ]);
  });

  it("an added logical type changes no verdict", async () => {
    const registry = await fakeRegistry();
    const { id } = registry.register("days", {
      schema: record("Order", { n: { type: "int", logicalType: "date" } }),
    });
    const { verdicts } = await run({ contract: "avro" }, registry, [framed(id, [2]), framed(id, [0])]);
    expect(verdicts).toEqual(["valid", "violation: positive"]);
  });

  it("a Protobuf bool is read as the contract's integer, and Avro is not Protobuf", async () => {
    const registry = await fakeRegistry();
    const { id } = registry.register("flags", {
      schemaType: "PROTOBUF",
      schema: PROTO.replace("int32", "bool"),
    });
    const { verdicts } = await run({ contract: "proto" }, registry, [
      framed(id, [0, 8, 1]),
      framed(1, order(1)),
    ]);
    expect(verdicts).toEqual(["valid", "malformed: the message is not Protobuf: it was written as Avro"]);
  });

  it("a tag in a referenced subject's metadata masks the field", async () => {
    const registry = await fakeRegistry();
    const customer = record("Customer", { email: "string" });
    registry.register("customer", { schema: customer, metadata: { tags: { "Customer.email": ["PII"] } } });
    const { id } = registry.register("sales", {
      schema: record("Sale", { n: "int", by: "Customer" }),
      references: [{ name: "Customer", subject: "customer", version: 1 }],
      ruleSet: {
        domainRules: [
          { name: "positive", kind: "CONDITION", type: "CEL", mode: "WRITE", expr: "message.n > 0" },
        ],
      },
    });
    const { dlq } = await run({ contract: "subject:sales" }, registry, [
      framed(id, [0, ...avro("string", "a@example.com")]),
    ]);
    expect(dlq.letters()[0].view).toEqual({ n: 0, by: { email: "REDACTED" } });
  });
});
