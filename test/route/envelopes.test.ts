import { describe, expect, test } from "vitest";
import { message } from "../transport/stand-in-route.js";
import { judgeOf } from "./fake-ports.js";

const [GOOD, BAD] = [{ n: 1 }, { n: "x" }];
const COERCING = {
  name: "numbers",
  version: "1.0.0",
  schema: { properties: { n: { type: "integer", coercion: "coerce_to_integer" } } },
};
const EVENT = { specversion: "1.0", id: "7", source: "/shop", type: "Number" };
const base64 = (value) => Buffer.from(JSON.stringify(value)).toString("base64");

async function verdictOn(wrapping, value, { headers, contracts, policy } = {}) {
  const judge = await judgeOf({ wrapping: { skipWhen: [], ...wrapping }, ...policy }, contracts);
  return judge.judge(message(JSON.stringify(value), { headers }), Date.now());
}

describe.each([
  ["a structured CloudEvent", { envelope: "cloudevents" }, (data) => ({ ...EVENT, data })],
  [
    "a CloudEvent in base64",
    { envelope: "cloudevents" },
    (data) => ({ ...EVENT, data_base64: base64(data) }),
  ],
  [
    "a binary CloudEvent from Kafka",
    { envelope: "cloudevents" },
    (data) => data,
    [["ce_specversion", "1.0"]],
  ],
  [
    "a binary CloudEvent from AMQP",
    { envelope: "cloudevents" },
    (data) => data,
    [["cloudEvents:specversion", "1.0"]],
  ],
  ["a Debezium update", { envelope: "debezium" }, (after) => ({ op: "u", before: BAD, after })],
  [
    "a Debezium row with its schema",
    { envelope: "debezium" },
    (after) => ({ schema: {}, payload: { op: "c", after } }),
  ],
  [
    "a Debezium document from MongoDB",
    { envelope: "debezium" },
    (after) => ({ op: "r", after: JSON.stringify(after) }),
  ],
  ["Connect's JSON", { envelope: "connect-json" }, (payload) => ({ schema: null, payload })],
  [
    "a wrapper of one's own",
    { payloadPath: ["body", "__proto__"] },
    (event) => JSON.parse(`{"body":{"__proto__":${JSON.stringify(event)}}}`),
  ],
])("%s", (_name, wrapping, wrap, headers) => {
  test("is judged by its event, and forwarded as it came", async () => {
    const { kind, rewritten } = await verdictOn(wrapping, wrap(GOOD), { headers });
    expect([kind, rewritten]).toEqual(["valid", undefined]);
    expect(await verdictOn(wrapping, wrap(BAD), { headers })).toMatchObject({
      deadLetter: "violation",
      findings: [{ path: "n" }],
    });
  });

  test("gets a coerced event back in its place", async () => {
    const { rewritten } = await verdictOn(wrapping, wrap({ n: "1" }), { headers, contracts: [COERCING] });
    expect(`${rewritten}`).toBe(JSON.stringify(wrap(GOOD)));
  });
});

test.each(["d", "t", "m"])("Debezium's op %s passes unjudged", async (op) => {
  const { kind, deadLetter } = await verdictOn({ envelope: "debezium" }, { op, before: BAD, after: null });
  expect([kind, deadLetter]).toEqual(["skipped", undefined]);
});

test.each([
  [{ envelope: "cloudevents" }, GOOD, "the message is not a CloudEvent: specversion is missing"],
  [
    { envelope: "cloudevents" },
    { ...EVENT, id: 7 },
    "the message is not a CloudEvent: id is not what it should be",
  ],
  [
    { envelope: "debezium" },
    { op: "private" },
    "the message is not a Debezium change event: op is not what it should be",
  ],
  [{ envelope: "debezium" }, { op: "c" }, "the message is not a Debezium change event: after is missing"],
  [
    { envelope: "connect-json" },
    { payload: GOOD },
    "the message is not Kafka Connect's JSON: schema is missing",
  ],
  [
    { payloadPath: ["a", "constructor"] },
    { a: {} },
    "the message is not a wrapped event: a.constructor is missing",
  ],
  [{ payloadPath: ["a"] }, null, "the message is not a wrapped event: a is missing"],
])("under %j, %j is malformed", async (wrapping, value, said) => {
  const verdict = await verdictOn(wrapping, value);
  expect(verdict).toMatchObject({
    deadLetter: "malformed",
    contract: { version: "1.0.0" },
    findings: [{ message: said }],
  });
  expect(JSON.stringify(verdict)).not.toContain("private");
});

test.each([
  [{ meta: { kind: "probe" } }, "skipped"],
  [{ meta: { kind: "probe" }, data: BAD }, "invalid"],
  [{ meta: { kind: "order" } }, "invalid"],
])("skip_when needs every field to match: %j is %s", async (value, kind) => {
  const skipWhen = [
    { path: ["meta", "kind"], values: ["heartbeat", "probe"] },
    { path: ["data"], values: [null] },
  ];
  expect((await verdictOn({ payloadPath: ["data"], skipWhen }, value)).kind).toBe(kind);
});

test("the wrapper's own type chooses the contract", async () => {
  const contract = {
    by: { kind: "field", path: ["type"] },
    map: new Map([["Number", { name: "numbers", range: "*" }]]),
    otherwise: "dlq",
  };
  const fates = ["Number", "Other"].map((type) =>
    verdictOn({ envelope: "cloudevents" }, { ...EVENT, type, data: GOOD }, { policy: { contract } }),
  );
  expect((await Promise.all(fates)).map(({ deadLetter }) => deadLetter)).toEqual([undefined, "unknown_type"]);
});
