// A field as a number that its column keeps.

import { compareDecimals, magnitude, parseDecimal } from "../../../value/decimal.js";
import { ExactNumber, isNumeric, type Numeric, parseNumber, toDecimal } from "../../../value/exact-number.js";
import type { Cell } from "../database.js";
import { Misfit, wrongType } from "./misfit.js";

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d{1,15})?$/;
const NOT_FINITE = new Set<unknown>(["NaN", "Infinity", "-Infinity"]);
const LONGEST_INTEGER = 19;
/** Some programs print a double with this many digits, where fewer would do. */
const DOUBLE_DIGITS = 17;
const OUT_OF_RANGE = new Misfit("cannot hold a number of this size");
const LOSES_DIGITS = new Misfit("would lose digits of this number");

export const isJsonNumber = (text: string): boolean => JSON_NUMBER.test(text);

/** A string counts if it is a number as JSON writes it, which "007" is not. */
function numberIn(value: unknown): Numeric | undefined {
  if (typeof value === "string") return isJsonNumber(value) ? parseNumber(value) : undefined;
  return isNumeric(value) ? value : undefined;
}

export function integerCell(value: unknown, bits: number): number | bigint | Misfit {
  if (Number.isSafeInteger(value) && Math.abs(value as number) < 2 ** (bits - 1)) return value as number;
  const number = numberIn(value);
  if (number === undefined) return wrongType(value);
  const decimal = toDecimal(number);
  if (decimal.exponent < 0) return new Misfit("cannot hold a fraction");
  if (magnitude(decimal) > LONGEST_INTEGER) return OUT_OF_RANGE;
  const whole = BigInt(decimal.sign) * BigInt(decimal.digits + "0".repeat(decimal.exponent));
  return BigInt.asIntN(bits, whole) === whole ? whole : OUT_OF_RANGE;
}

export function decimalCell(value: unknown, scale: number | undefined): Cell | Misfit {
  if (NOT_FINITE.has(value)) return value as string;
  const number = numberIn(value);
  if (number === undefined) return wrongType(value);
  if (scale !== undefined && number !== 0 && -toDecimal(number).exponent > scale)
    return new Misfit(`would round this number to ${scale} decimals`);
  return typeof value === "string" ? value : String(number);
}

/** Such a column is for approximations, so a fraction takes the nearest. A whole number may be an id, and does not. */
export function floatCell(value: unknown, bits: number): Cell | Misfit {
  if (NOT_FINITE.has(value)) return value as string;
  const number = numberIn(value);
  if (number === undefined) return wrongType(value);
  const double = Number(String(number));
  const nearest = bits === 32 ? Math.fround(double) : double;
  if (!Number.isFinite(nearest) || (nearest === 0 && number !== 0)) return OUT_OF_RANGE;
  if (nearest === number) return nearest;
  const { exponent, digits } = toDecimal(number);
  return exponent < 0 || printsAs(nearest, number, digits.length) ? double : LOSES_DIGITS;
}

/** For SQLite, whose numbers are 64-bit integers or doubles. */
export function integerOrDouble(number: Numeric): number | bigint | Misfit {
  const whole = integerCell(number, 64);
  if (!(whole instanceof Misfit)) return BigInt(whole);
  if (!(number instanceof ExactNumber)) return number;
  const nearest = number.toNumber();
  return printsAs(nearest, number, number.decimal.digits.length) ? nearest : LOSES_DIGITS;
}

function printsAs(double: number, number: Numeric, digits: number): boolean {
  if (!Number.isFinite(double) || digits > DOUBLE_DIGITS) return false;
  return compareDecimals(parseDecimal(double.toPrecision(digits)), toDecimal(number)) === 0;
}
