// The encoder and the ids write bytes by hand. Here they meet the plain way of making the same.

import { isUtf8 } from "node:buffer";
import { createHash } from "node:crypto";
import fc from "fast-check";
import { expect, test } from "vitest";
import { stringifyJson } from "../value/stringify.js";
import { toViolation } from "../value/violation.js";
import { DeadLetterEncoder } from "./dead-letter.js";
import { MessageIds } from "./message-id.js";

const SEEDED = { seed: 9, numRuns: 150 };
const NOW = Date.parse("2026-01-05T10:00:00Z");

const text = fc.string({ unit: fc.constantFrom(...'ab "\\\n\0\x7fé😀\u2028\ufeff', "\ud83d") });
const word = fc.constantFrom("a", "b", 'é"');
const bytes = fc.oneof(
  fc.constant(null),
  text.map((each) => Buffer.from(each)),
  fc.string().map((each) => Buffer.from(each)),
  fc.uint8Array().map((array) => Buffer.from(array)),
  fc.constantFrom(500, 70_000).map((size) => Buffer.alloc(size, '"a')),
);
const time = fc.oneof(
  fc.integer({ min: NOW - 70_000, max: NOW + 70_000 }),
  fc.constantFrom(0, -1, 1.5, 999_999_999, 1e9, 1e12 + 7, 253_402_300_799_999, 253_402_300_800_000, 2 ** 62),
);
const origin = fc.constantFrom(
  { address: "kafka:a", partition: 0 },
  { address: "kafka:a", partition: 10 },
  { address: 'file:"é', incarnation: "7" },
  { address: "rabbitmq:a" },
);
const message = fc.record({
  value: bytes,
  key: bytes,
  headers: fc.array(fc.tuple(text, bytes), { maxLength: 2 }),
  timestamp: fc.option(time),
  position: fc.option(
    fc.oneof(
      fc.record({ offset: fc.bigInt(0n, 2n ** 63n).map(String) }),
      fc.record({ line: fc.nat(), column: fc.nat() }, { requiredKeys: ["line"] }),
    ),
  ),
  properties: fc.option(fc.dictionary(word, fc.jsonValue({ maxDepth: 1 })), { nil: undefined }),
});
const finding = fc.record({
  path: word,
  expected: word,
  actual: text,
  code: word,
  severity: fc.constantFrom("error", "warning"),
  message: text,
  rule: fc.option(word, { nil: undefined }),
  label: word,
});
const letter = fc.record({
  id: fc.constant("0123456789abcdef"),
  route: word,
  contract: fc.record({ name: fc.option(word), version: fc.option(word) }),
  reason: fc.constantFrom("violation", "malformed"),
  findings: fc.array(finding, { maxLength: 3 }),
  view: fc.option(fc.oneof(fc.jsonValue({ maxDepth: 1 }), fc.constant({ big: 2n ** 70n })), {
    nil: undefined,
  }),
  origin,
  original: message,
  time,
});

function textOf(given) {
  const encoding = given === null || isUtf8(given) ? "utf8" : "base64";
  return [given?.toString(encoding) ?? null, encoding];
}

function plainEnvelope({ id, contract, route, reason, findings, origin, original, time, view }) {
  const timeOf = (at) => new Date(at).toJSON() ?? String(BigInt(at));
  const [[key, key_encoding], [original_payload, encoding]] = [original.key, original.value].map(textOf);
  const timestamp = original.timestamp === null ? undefined : timeOf(original.timestamp);
  return stringifyJson({
    ...{ weir: 1, id, contract, route, reason, errors: findings.map(toViolation) },
    source: { address: origin.address, partition: origin.partition, ...original.position, timestamp },
    ...{ timestamp: timeOf(time), trace_id: null, key, key_encoding },
    headers: original.headers.map(([name, value]) => ({
      name,
      value: textOf(value)[0],
      encoding: textOf(value)[1],
    })),
    ...{ properties: original.properties ?? {}, original_payload, encoding, view },
  });
}

function plainId(route, { address, partition, incarnation }, { position, timestamp, key, value }) {
  const lengths = [key?.length ?? null, value?.length ?? null];
  const head = JSON.stringify([
    route,
    address,
    partition ?? incarnation ?? null,
    position,
    timestamp,
    lengths,
  ]);
  const hash = createHash("sha256").update(head);
  return hash
    .update(key ?? "")
    .update(value ?? "")
    .digest("hex")
    .slice(0, 32);
}

test("envelopes are JSON.stringify's byte for byte, whatever was written before and after them", () => {
  const encoder = new DeadLetterEncoder();
  const check = (letters) => {
    const carriers = letters.map((each) => encoder.encode(each, "envelope"));
    for (const [at, each] of letters.entries()) {
      const { value, headers } = carriers[at];
      expect(value.toString("latin1")).toBe(Buffer.from(plainEnvelope(each)).toString("latin1"));
      expect(headers.map(([, value]) => `${value}`)).toEqual([
        "envelope/1",
        each.id,
        each.reason,
        each.route,
      ]);
    }
  };
  fc.assert(fc.property(fc.array(letter, { minLength: 2, maxLength: 5 }), check), SEEDED);
});

test("a violation that comes again is written as it was the first time", () => {
  const check = (base, first, actual, message, order) => {
    const encoder = new DeadLetterEncoder();
    const alike = [first, { ...first, actual }, { ...first, message }];
    const each = { ...base, findings: order.map((at) => alike[at]) };
    expect(`${encoder.encode(each, "envelope").value}`).toBe(plainEnvelope(each));
  };
  const order = fc.array(fc.nat(2), { minLength: 8 });
  fc.assert(fc.property(letter, finding, text, text, order, check), SEEDED);
});

test("an id is the hash of the place, the key and the value", () => {
  const placed = fc.array(
    message.filter(({ position }) => position !== null),
    { minLength: 1, maxLength: 4 },
  );
  const check = (route, from, messages) => {
    const ids = new MessageIds(route, from);
    expect(messages.map((each) => ids.of(each))).toEqual(messages.map((each) => plainId(route, from, each)));
  };
  fc.assert(fc.property(text, origin, placed, check), SEEDED);
});
