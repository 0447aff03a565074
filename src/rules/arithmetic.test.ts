import fc from "fast-check";
import { expect, test } from "vitest";
import { compareNumbers, ExactNumber, parseNumber } from "../value/exact-number.js";
import { add, divide, multiply, power, quotient, remainder, round, subtract } from "./arithmetic.js";

const SEEDED = { seed: 1, numRuns: 3000 };

/** Near the 15 digits at which doubles give way to bigints, and far on each side. */
const decimal = fc
  .tuple(
    fc.integer({ min: 0, max: 20 }),
    fc.bigInt({ min: -(10n ** 20n), max: 10n ** 20n }),
    fc.integer({ min: 0, max: 18 }),
  )
  .map(([digits, units, scale]) => ({ units: units % 10n ** BigInt(digits), scale }));
const numberOf = (units, scale) => parseNumber(`${units}e-${scale}`);
const scaledTo18 = ({ units, scale }) => units * 10n ** BigInt(18 - scale);

test("sums, products, quotients and remainders are those of whole-number arithmetic", () => {
  const agrees = (x, y) => {
    const [a, b] = [numberOf(x.units, x.scale), numberOf(y.units, y.scale)];
    const [left, right] = [scaledTo18(x), scaledTo18(y)];
    expect(compareNumbers(add(a, b), numberOf(left + right, 18))).toBe(0);
    expect(compareNumbers(subtract(a, b), numberOf(left - right, 18))).toBe(0);
    expect(compareNumbers(multiply(a, b), numberOf(left * right, 36))).toBe(0);
    if (right === 0n) return;
    expect(compareNumbers(remainder(a, b), numberOf(left % right, 18))).toBe(0);
    expect(compareNumbers(quotient(a, b), left / right)).toBe(0);
    expect(compareNumbers(divide(multiply(a, b), b), a)).toBe(0);
  };
  fc.assert(fc.property(decimal, decimal, agrees), SEEDED);
});

test("rounding gives the same for a double as for its digits", () => {
  const rounding = fc.constantFrom("nearest", "toward zero", "down", "up");
  const agrees = ({ units, scale }, places, mode) => {
    const exact = round(new ExactNumber(`${units}e-${scale}`), places, mode);
    expect(compareNumbers(round(numberOf(units, scale), places, mode), exact)).toBe(0);
  };
  fc.assert(fc.property(decimal, fc.integer({ min: -3, max: 20 }), rounding, agrees), SEEDED);
});

test.each([
  [round(1.005, 2, "nearest"), "1.01"],
  [round(-2.5, 0, "nearest"), "-3"],
  [round(-0.01, 0, "down"), "-1"],
  [round(1250, -2, "nearest"), "1300"],
  [divide(2, 3), `0.${"6".repeat(33)}7`],
  [add(9007199254740992n, 1), "9007199254740993"],
  [power(1.1, 2), "1.21"],
  [power(2, -2), "0.25"],
  [power(2, 64), "18446744073709551616"],
])("result %# has exactly its digits", (result, text) => {
  expect(String(result)).toBe(text);
});

test("a number too long to write out is refused, not expanded", () => {
  const tooLong = expect.objectContaining({ reason: "a number has more than 1000 digits" });
  expect(() => add(new ExactNumber("1e999999999"), 1)).toThrow(tooLong);
  expect(() => multiply(new ExactNumber("1e-999999999"), 3)).toThrow(tooLong);
  expect(() => round(1, -999_999_999, "nearest")).toThrow(tooLong);
});
