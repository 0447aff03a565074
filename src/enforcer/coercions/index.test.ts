import fc from "fast-check";
import { expect, test } from "vitest";
import { ExactNumber } from "../../value/exact-number.js";
import { FORMATS } from "../formats/index.js";
import { COERCIONS, NOT_COERCIBLE } from "./index.js";

// The tables of docs/coercions.md are tests too. These are the cases that JSON cannot write, and the laws.
const { coerce_to_string, coerce_to_integer, coerce_to_float, coerce_to_datetime, coerce_to_date } =
  COERCIONS;

test.each(Object.keys(COERCIONS))("%s changes nothing the second time, and never its input", (name) => {
  const likely = fc.constantFrom(" 12 ", "1e30", "yes", "2026/01/05", 1.5, "A".repeat(32));
  fc.assert(
    fc.property(fc.oneof(fc.jsonValue(), likely), (value) => {
      const before = JSON.stringify(value);
      const once = COERCIONS[name](value);
      expect(JSON.stringify(value)).toBe(before);
      if (once !== NOT_COERCIBLE) expect(COERCIONS[name](once)).toBe(once);
    }),
    { seed: 1, numRuns: 300 },
  );
});

test("a number comes back from its text", () => {
  fc.assert(
    fc.property(fc.double({ noNaN: true, noDefaultInfinity: true }), fc.bigInt(), (double, integer) => {
      expect(Number(String(coerce_to_float(coerce_to_string(double))))).toBe(double + 0);
      expect(String(coerce_to_integer(coerce_to_string(integer)))).toBe(String(integer));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("Unix seconds name the moment that Date does, before 1970 too", () => {
  fc.assert(
    fc.property(fc.integer({ min: -6e13, max: 2.5e14 }), (milliseconds) => {
      const text = coerce_to_datetime(milliseconds / 1000);
      expect(FORMATS["date-time"].test(text)).toBe(true);
      expect(Date.parse(text)).toBe(milliseconds);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect([0, -0.25, 1e-10].map(coerce_to_datetime)).toEqual([
    "1970-01-01T00:00:00Z",
    "1969-12-31T23:59:59.75Z",
    NOT_COERCIBLE,
  ]);
});

test("a caller's Date converts where nothing is lost", () => {
  const all = (date) =>
    [coerce_to_string, coerce_to_datetime, coerce_to_date, coerce_to_integer].map((to) => to(date));
  const midnight = "1970-01-02T00:00:00.000Z";
  const later = "1970-01-02T00:00:00.500Z";
  expect(all(new Date(midnight))).toEqual([midnight, midnight, "1970-01-02", 86_400]);
  expect(all(new Date(later))).toEqual([later, later, NOT_COERCIBLE, NOT_COERCIBLE]);
  expect(all(new Date(Number.NaN))).toEqual(Array(4).fill(NOT_COERCIBLE));
});

test("what JSON cannot hold does not become a string", () => {
  const circular = { self: {} };
  circular.self = circular;
  expect([Number.NaN, new Map(), () => 1, circular].map(coerce_to_string)).toEqual(
    Array(4).fill(NOT_COERCIBLE),
  );
});

test("a huge exponent is never worked out", () => {
  expect(coerce_to_integer("1e21")).toStrictEqual(new ExactNumber(`1${"0".repeat(21)}`));
  expect(coerce_to_integer("1e999999999")).toStrictEqual(new ExactNumber("1e999999999"));
  expect(coerce_to_float(`1e${"9".repeat(20)}`)).toBe(NOT_COERCIBLE);
  expect(coerce_to_datetime(new ExactNumber("1e999999999"))).toBe(NOT_COERCIBLE);
});

test("a very long text is refused without backtracking", () => {
  const digits = "0".repeat(2_000_000);
  for (const type of ["integer", "float", "boolean", "datetime", "date", "uuid"]) {
    for (const start of ["", "{", "2026-01-05 10:00:00."]) {
      expect(COERCIONS[`coerce_to_${type}`](`${start}${digits}x`)).toBe(NOT_COERCIBLE);
    }
  }
});
