import { isDeepStrictEqual } from "node:util";
import fc from "fast-check";
import { expect, test } from "vitest";
import { DEFAULT_LIMITS } from "../value/limits.js";
import { decodeJson } from "./json.js";
import { QuickJson } from "./quick-json.js";

const LIMITS = { ...DEFAULT_LIMITS, maxDepth: 3, maxBytes: 300 };

const digits = (minLength, maxLength) =>
  fc.string({ unit: fc.constantFrom(..."0012345678999"), minLength, maxLength });
const maybe = (part) => fc.oneof(fc.constant(""), part);
const joined = (...parts) => fc.tuple(...parts).map((all) => all.join(""));
const number = joined(
  maybe(fc.constant("-")),
  digits(1, 10),
  maybe(joined(fc.constant("."), digits(1, 10))),
  fc.constantFrom("", "", "", "", "e2", "E-7", "e+400"),
);
const string = fc
  .string({ unit: fc.constantFrom(..."abc /é😀\ufffd\x7f", "\\n", '\\"', "\\\\", "\\u00e9", "\\ud83d") })
  .map((text) => `"${text}"`);
const key = fc.constantFrom(
  "a",
  "a",
  "ab",
  "b",
  "b",
  "c",
  "",
  "0",
  "7",
  "é",
  "\\u0061",
  "__proto__",
  "constructor",
);
const space = fc.constantFrom("", "", "", " ", "\r\n\t");
const listOf = (item, open, close) =>
  fc.array(item, { maxLength: 4 }).map((all) => open + all.join() + close);
const { json } = fc.letrec((tie) => ({
  json: joined(
    space,
    fc.oneof(
      { maxDepth: 4 },
      number,
      string,
      fc.constantFrom("true", "false", "null"),
      tie("array"),
      tie("object"),
      tie("object"),
    ),
    space,
  ),
  array: listOf(tie("json"), "[", "]"),
  object: listOf(
    joined(
      space,
      key.map((name) => `"${name}"`),
      space,
      fc.constant(":"),
      tie("json"),
    ),
    "{",
    "}",
  ),
}));

/** The text, and then copies that each have one byte replaced, added or dropped, or that end early. */
function withDamage(text, damages) {
  const bytes = Buffer.from(text);
  return [bytes].concat(
    damages.flatMap(([place, byte]) => {
      const at = place % bytes.length;
      const [before, from, after] = [bytes.subarray(0, at), bytes.subarray(at), bytes.subarray(at + 1)];
      return [
        [before, Buffer.of(byte), after],
        [before, Buffer.of(byte), from],
        [before, after],
        [before],
      ].map((parts) => Buffer.concat(parts));
    }),
  );
}

/** `decodeJson`'s value exactly, down to -0 and the order of keys. */
function agrees(value, bytes) {
  const plain = decodeJson(bytes, LIMITS);
  return isDeepStrictEqual(value, plain) && JSON.stringify(value) === JSON.stringify(plain);
}

test("it gives what decodeJson gives, or nothing, whatever it has read before", () => {
  const byte = fc.constantFrom(...Buffer.from('"\\,:{}[]0-.e \n\0\x0bx'), 0x80, 0xc3, 0xff);
  const damages = fc.array(fc.tuple(fc.nat(1000), byte), { minLength: 3, maxLength: 3 });
  let read = 0;
  const check = (earlier, text, damage) => {
    const quick = new QuickJson(LIMITS);
    for (const bytes of [Buffer.from(earlier), ...withDamage(text, damage)]) {
      const value = quick.read(bytes);
      if (value === undefined) continue;
      read++;
      if (!agrees(value, bytes)) throw new Error(`it misread ${bytes}`);
    }
  };
  fc.assert(fc.property(json, json, damages, check), { seed: 8, numRuns: 1000 });
  expect(read).toBeGreaterThan(2000);
});

test.each([
  '{"id":"a","items":[{"price":19.99,"n":-0},{"n":2,"price":0.1}],"paid":true,"note":null}',
  '{ "name": "Zoë \\"Z\\"", "ratio": 0.30000000000000004, "far": 1e21, "none": [ ], "empty": { } }\n',
  JSON.stringify(Object.fromEntries(Array.from({ length: 20 }, (_, at) => [`k${at}`, at]))),
])("it reads an ordinary message itself: %s", (text) => {
  const quick = new QuickJson(LIMITS);
  for (const _ of ["unknown keys", "known keys"])
    expect(quick.read(Buffer.from(text))).toStrictEqual(JSON.parse(text));
});

test("keys that never repeat fill its room, and after a rest it reads again", () => {
  const quick = new QuickJson(LIMITS);
  const reads = (name) => quick.read(Buffer.from(`{"${name}":1}`)) !== undefined;
  const names = Array.from({ length: 2100 }, (_, at) => `user${at}`);
  expect(names.filter(reads)).toHaveLength(2000);
  expect([reads("a"), names.map(() => reads("a")).at(-1)]).toEqual([false, true]);
});
