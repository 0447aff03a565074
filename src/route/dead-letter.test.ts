import { expect, test } from "vitest";
import { readLetter } from "../repair/letter.js";
import { encodeDeadLetter } from "./dead-letter.js";
import { MessageIds } from "./message-id.js";

const ERROR = {
  path: "städte[0]",
  expected: "string",
  actual: "integer",
  code: "type",
  severity: "error",
  message: "wrong",
};
const ORIGIN = { address: "kafka:orders.raw", partition: 3 };
const ORIGINAL = {
  value: Buffer.from('{"order_id":7}'),
  key: Buffer.from("7"),
  headers: [
    ["traceparent", Buffer.from("00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01")],
    ["raw", Buffer.from([0xff])],
    ["raw", null],
  ],
  timestamp: Date.parse("2026-01-05T10:00:00Z"),
  position: { offset: "9007199254740993" },
};
const letterOf = (original = {}, more = {}) => ({
  id: "abc",
  route: "orders",
  contract: { name: "orders", version: "1.2.0" },
  reason: "violation",
  findings: [{ ...ERROR, label: "städte[]" }],
  origin: ORIGIN,
  original: { ...ORIGINAL, ...original },
  time: Date.parse("2026-01-05T10:00:01.250Z"),
  ...more,
});
const SOURCE = { ...ORIGIN, offset: "9007199254740993", timestamp: "2026-01-05T10:00:00.000Z" };
const envelopeOf = (letter, form = "envelope") => JSON.parse(encodeDeadLetter(letter, form).value);
const headersOf = ({ headers }) => Object.fromEntries(headers.map(([name, value]) => [name, `${value}`]));

test("format 1 of the envelope", () => {
  const carrier = encodeDeadLetter(letterOf(), "envelope");
  expect(JSON.parse(carrier.value)).toStrictEqual({
    weir: 1,
    id: "abc",
    contract: { name: "orders", version: "1.2.0" },
    route: "orders",
    reason: "violation",
    errors: [ERROR],
    source: SOURCE,
    timestamp: "2026-01-05T10:00:01.250Z",
    trace_id: "4bf92f3577b34da6a3ce929d0e0e4736",
    key: "7",
    key_encoding: "utf8",
    headers: [
      {
        name: "traceparent",
        value: "00-4bf92f3577b34da6a3ce929d0e0e4736-00f067aa0ba902b7-01",
        encoding: "utf8",
      },
      { name: "raw", value: "/w==", encoding: "base64" },
      { name: "raw", value: null, encoding: "utf8" },
    ],
    properties: {},
    original_payload: '{"order_id":7}',
    encoding: "utf8",
  });
  expect([carrier.key, carrier.timestamp]).toEqual([ORIGINAL.key, Date.parse("2026-01-05T10:00:01.250Z")]);
  expect(headersOf(carrier)).toEqual({
    "weir-dlq-format": "envelope/1",
    "weir-dlq-id": "abc",
    "weir-dlq-reason": "violation",
    "weir-dlq-route": "orders",
  });
});

test("format 1 of the headers form", () => {
  const again = { headers: [...ORIGINAL.headers, ["weir-dlq-id", Buffer.from("earlier")]] };
  const carrier = encodeDeadLetter(letterOf(again), "headers");
  expect([carrier.value, carrier.key, carrier.headers.slice(0, 3)]).toEqual([
    ORIGINAL.value,
    ORIGINAL.key,
    ORIGINAL.headers,
  ]);
  expect(carrier.headers.slice(3).map(([name, value]) => `${name}: ${value}`)).toEqual([
    "weir-dlq-format: headers/1",
    "weir-dlq-id: abc",
    "weir-dlq-reason: violation",
    "weir-dlq-route: orders",
    "weir-dlq-contract: orders",
    "weir-dlq-version: 1.2.0",
    `weir-dlq-source: ${JSON.stringify(SOURCE)}`,
    `weir-dlq-errors: ${JSON.stringify([ERROR]).replace("ä", "\\u00e4")}`,
  ]);
});

test("the headers form brings a message's AMQP properties back from a sink that has none", () => {
  const properties = { routing_key: "pay.eu", message_id: "é", header_types: { n: "integer" } };
  const carrier = encodeDeadLetter(
    letterOf({ properties }, { origin: { address: "rabbitmq:q" } }),
    "headers",
  );
  const original = readLetter({ ...carrier, properties: undefined }).original();
  expect([original.properties, original.headers]).toEqual([properties, ORIGINAL.headers]);
});

test("format 1 has a run's parameters in every form", () => {
  const params = { day: "2026-01-05", city: "Köln" };
  const letter = letterOf({}, { params });
  expect([envelopeOf(letter).params, envelopeOf(letter, "truncated").params]).toEqual([params, params]);
  const carrier = encodeDeadLetter(letter, "headers");
  expect(headersOf(carrier)["weir-dlq-params"]).toBe('{"day":"2026-01-05","city":"K\\u00f6ln"}');
  expect(readLetter(carrier).params).toEqual(params);
  const damaged = [...carrier.headers, ["weir-dlq-params", Buffer.from('{"day":')]];
  expect(readLetter({ ...carrier, headers: damaged })).toBe("damaged");
});

test.each([
  [Buffer.from([0x7b, 0xc3, 0x28, 0x00]), "base64"],
  [Buffer.from("\uFEFF{\u0000\r\n"), "utf8"],
  [Buffer.alloc(0), "utf8"],
])("the payload %j keeps its exact bytes", (value, wanted) => {
  const { original_payload, encoding } = envelopeOf(letterOf({ value }));
  expect([encoding, Buffer.from(original_payload, encoding)]).toEqual([wanted, value]);
});

test("a header holds the violations that fit, and counts the rest", () => {
  const findings = Array(100).fill({ ...ERROR, label: "" });
  const errors = JSON.parse(
    headersOf(encodeDeadLetter(letterOf({}, { findings }), "headers"))["weir-dlq-errors"],
  );
  expect(errors.at(-1)).toMatchObject({
    code: "too_many_errors",
    message: `${101 - errors.length} more violations did not fit in this dead letter`,
  });
  expect(errors.length).toBeGreaterThan(20);
});

test("a truncated envelope is small, however large the key and headers were", () => {
  const big = Buffer.alloc(1_000_000, "x");
  const carrier = encodeDeadLetter(letterOf({ key: big, value: big, headers: [["h", big]] }), "truncated");
  expect([carrier.key, carrier.value.length < 1000]).toEqual([null, true]);
});

test("a timestamp that no calendar holds keeps its digits", () => {
  expect(envelopeOf(letterOf({ timestamp: 2 ** 62 })).source.timestamp).toBe("4611686018427387904");
});

test("an id is the same for a redelivery, and differs for another route, place or content", () => {
  const idOf = (route, origin, changes) => new MessageIds(route, origin).of({ ...ORIGINAL, ...changes });
  const ids = [
    idOf("orders", ORIGIN),
    idOf("other", ORIGIN),
    idOf("orders", { ...ORIGIN, partition: 4 }),
    idOf("orders", ORIGIN, { position: { offset: "1" } }),
    idOf("orders", ORIGIN, { value: Buffer.from('{"order_id":8}') }),
    idOf("orders", ORIGIN, { timestamp: 1 }),
    idOf("orders", ORIGIN, { position: null }),
    idOf("orders", ORIGIN, { position: null }),
  ];
  expect(new Set(ids).size).toBe(ids.length);
  expect(idOf("orders", ORIGIN)).toBe(ids[0]);
});
