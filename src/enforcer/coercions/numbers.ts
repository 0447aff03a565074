import { magnitude } from "../../value/decimal.js";
import {
  hasOversizedExponent,
  isInteger,
  isNumeric,
  type Numeric,
  parseNumber,
  toDecimal,
} from "../../value/exact-number.js";
import { type Coercion, NOT_COERCIBLE } from "./coercion.js";

/** Narrower than `Number()`, which also takes "", "0x10" and "Infinity". */
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d+)?$/;
const LEADING_ZEROS = /^0+/;
/** Past this, a few characters of exponent would make a message grow without bound. */
const MAX_SPELT_DIGITS = 100;

export const toFloat: Coercion = (value) => {
  if (isNumeric(value)) return value;
  if (typeof value === "boolean") return Number(value);
  return (typeof value === "string" ? readNumber(value) : undefined) ?? NOT_COERCIBLE;
};

export const toInteger: Coercion = (value) => {
  const number = value instanceof Date ? value.getTime() / 1000 : toFloat(value);
  if (!isNumeric(number) || !isInteger(number)) return NOT_COERCIBLE;
  return typeof value === "string" && !Number.isSafeInteger(number) ? spellOut(number) : number;
};

function readNumber(text: string): Numeric | undefined {
  const [, sign, whole, fraction, exponent = ""] = DECIMAL.exec(text.trim()) ?? [];
  if (whole === undefined) return undefined;
  const digits = `${whole.replace(LEADING_ZEROS, "") || "0"}${fraction ? `.${fraction}` : ""}`;
  const number = parseNumber(`${sign === "-" ? sign : ""}${digits}${exponent}`);
  return hasOversizedExponent(number) ? undefined : number;
}

/** A consumer that reads an integer may not take a point or an exponent. */
function spellOut(integer: Numeric): Numeric {
  const decimal = toDecimal(integer);
  if (magnitude(decimal) > MAX_SPELT_DIGITS) return integer;
  return parseNumber(`${decimal.sign < 0 ? "-" : ""}${decimal.digits}${"0".repeat(decimal.exponent)}`);
}
