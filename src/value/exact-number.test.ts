import fc from "fast-check";
import { describe, expect, test } from "vitest";
import {
  compareNumbers,
  ExactNumber,
  isInteger,
  isMultipleOf,
  isNumeric,
  parseNumber,
} from "./exact-number.js";

const SEEDED = { seed: 1, numRuns: 3000 };

/** A number's text, beside its value as a count of 10^-40. */
const decimals = (maxDigits) =>
  fc
    .tuple(fc.bigInt({ min: -(10n ** maxDigits), max: 10n ** maxDigits }), fc.integer({ min: -12, max: 6 }))
    .map(([digits, power]) => ({ text: `${digits}e${power}`, units: digits * 10n ** BigInt(power + 40) }));
const anyDecimal = fc.oneof(decimals(1n), decimals(4n), decimals(16n), decimals(30n));

describe("parseNumber", () => {
  test.each([
    "0",
    "-1.5",
    "1.0",
    "1e21",
    "9007199254740991",
    "0.30000000000000004",
    "5e-324",
    "1.50000000000000000",
  ])("%s is a plain number", (text) => {
    expect(parseNumber(text)).toBe(Number(text));
  });

  test.each([
    "9007199254740992",
    "-9007199254740993",
    "9007199254740993.0",
    "1e400",
    "1e-400",
    "0.10000000000000001",
  ])("%s keeps its digits", (text) => {
    expect(parseNumber(text)).toStrictEqual(new ExactNumber(text));
  });
});

test("NaN and the infinities are not numbers", () => {
  const values = [1, 1n, new ExactNumber("1e400"), Number.NaN, Number.POSITIVE_INFINITY, "1"];
  expect(values.filter(isNumeric)).toEqual(values.slice(0, 3));
});

test("1.0 is an integer, and a fraction that a double would lose is not", () => {
  const texts = ["1.0", "1e400", "9007199254740993.0", "1.5", "1.0000000000000000001", "1e-400"];
  expect(texts.filter((text) => isInteger(parseNumber(text)))).toEqual(texts.slice(0, 3));
});

describe("compareNumbers", () => {
  test("tells 9007199254740993 from its nearest double", () => {
    expect(compareNumbers(parseNumber("9007199254740993"), 9007199254740992)).toBe(1);
    expect(compareNumbers(parseNumber("9007199254740993"), 9007199254740993n)).toBe(0);
  });

  test("puts every exact number between the infinities", () => {
    expect(compareNumbers(parseNumber("1e400"), Number.POSITIVE_INFINITY)).toBe(-1);
    expect(compareNumbers(Number.NEGATIVE_INFINITY, parseNumber("-1e400"))).toBe(-1);
  });

  test("agrees with bigint arithmetic", () => {
    fc.assert(
      fc.property(anyDecimal, anyDecimal, (a, b) => {
        const expected = Math.sign(Number(a.units - b.units));
        expect(compareNumbers(parseNumber(a.text), parseNumber(b.text))).toBe(expected);
      }),
      SEEDED,
    );
  });
});

describe("isMultipleOf", () => {
  test.each([
    ["19.99", "0.01", true],
    ["0.3", "0.1", true],
    ["0.30000000000000004", "0.1", false],
    ["19.999", "0.01", false],
    ["0", "1e-400", true],
    ["9007199254740993", "2", false],
    ["9007199254740993", "3", true],
    ["1e308", "0.123456789", false],
    ["1e999999999", "1024", true],
    ["1e999999999", "3", false],
    ["1", "0", false],
  ])("%s of %s is %s", (number, divisor, expected) => {
    expect(isMultipleOf(parseNumber(number), parseNumber(divisor))).toBe(expected);
  });

  test("agrees with bigint arithmetic", () => {
    const divisors = anyDecimal.filter(({ units }) => units > 0n);
    fc.assert(
      fc.property(anyDecimal, divisors, fc.bigInt({ min: -9999n, max: 9999n }), (a, b, times) => {
        const divisor = parseNumber(b.text);
        expect(isMultipleOf(parseNumber(a.text), divisor)).toBe(a.units % b.units === 0n);
        expect(isMultipleOf(parseNumber(`${b.units * times}e-40`), divisor)).toBe(true);
      }),
      SEEDED,
    );
  });

  test("divides a number of millions of digits", () => {
    const ones = (count) => parseNumber("1".repeat(count));
    expect([isMultipleOf(ones(3_000_000), 7), isMultipleOf(ones(3_000_001), 7)]).toEqual([true, false]);
  });
});
