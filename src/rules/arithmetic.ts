import { type Numeric, parseNumber, toDecimal } from "../value/exact-number.js";
import { MAX_DIGITS } from "./limits.js";
import { Fault } from "./rule-error.js";

// Exact decimal arithmetic. Everyday numbers are counted in units of their last digit, which doubles do
// exactly and without allocating; the rest go through bigints.

/** A decimal of up to 15 digits survives a double. */
const SAFE_UNITS = 1e15;
/** Significant digits of a quotient that does not end, as in IEEE 754's decimal128. */
const QUOTIENT_DIGITS = 34;

export type Rounding = "nearest" | "toward zero" | "down" | "up";

export function add(a: Numeric, b: Numeric): Numeric {
  if (typeof a === "number" && typeof b === "number") {
    const scale = Math.max(scaleOf(a), scaleOf(b));
    if ((Math.abs(a) + Math.abs(b)) * scale < SAFE_UNITS) {
      return (Math.round(a * scale) + Math.round(b * scale)) / scale;
    }
  }
  const [left, right, exponent] = aligned(a, b);
  return fromUnits(left + right, exponent);
}

export function negate(a: Numeric): Numeric {
  if (typeof a === "number") return 0 - a;
  if (typeof a === "bigint") return -a;
  return parseNumber(a.text.startsWith("-") ? a.text.slice(1) : `-${a.text}`);
}

export const subtract = (a: Numeric, b: Numeric): Numeric => add(a, negate(b));

export function multiply(a: Numeric, b: Numeric): Numeric {
  if (typeof a === "number" && typeof b === "number") {
    const product = smallProduct(a, b);
    if (!Number.isNaN(product)) return product;
  }
  const [left, right] = [toUnits(a), toUnits(b)];
  return fromUnits(left.units * right.units, left.exponent + right.exponent);
}

export function divide(a: Numeric, b: Numeric): Numeric {
  requireDivisor(b);
  if (typeof a === "number" && typeof b === "number" && smallProduct(a / b, b) === a) return a / b;
  const [left, right] = aligned(a, b);
  const shift = Math.max(0, QUOTIENT_DIGITS - digitCount(left) + digitCount(right));
  return fromUnits(roundedQuotient(left * 10n ** BigInt(shift), right, "nearest"), -shift);
}

/** The whole part of `a / b`. */
export function quotient(a: Numeric, b: Numeric): Numeric {
  requireDivisor(b);
  if (isSmallInteger(a) && isSmallInteger(b)) return (a - (a % b)) / b;
  const [left, right] = aligned(a, b);
  return fromUnits(left / right, 0);
}

/** Has the sign of `a`. */
export function remainder(a: Numeric, b: Numeric): Numeric {
  requireDivisor(b);
  if (typeof a === "number" && typeof b === "number") {
    const scale = Math.max(scaleOf(a), scaleOf(b));
    if ((Math.abs(a) + Math.abs(b)) * scale < SAFE_UNITS) {
      return (Math.round(a * scale) % Math.round(b * scale)) / scale;
    }
  }
  const [left, right, exponent] = aligned(a, b);
  return fromUnits(left % right, exponent);
}

/** To `places` digits after the point. The nearest of two is the one further from zero. */
export function round(a: Numeric, places: number, rounding: Rounding): Numeric {
  if (typeof a === "number" && places >= 0) {
    const scale = scaleOf(a);
    const kept = 10 ** places;
    if (scale < SAFE_UNITS && scale <= kept) return a;
    if (scale < SAFE_UNITS) {
      const units = Math.round(a * scale);
      const rest = units % (scale / kept);
      const carry = carries(rounding, Math.sign(rest), 2 * Math.abs(rest) >= scale / kept)
        ? Math.sign(rest)
        : 0;
      return ((units - rest) / (scale / kept) + carry) / kept;
    }
  }
  const { units, exponent } = toUnits(a);
  if (exponent >= -places) return a;
  requireDigits(Math.abs(places));
  return fromUnits(roundedQuotient(units, 10n ** BigInt(-places - exponent), rounding), -places);
}

/** Exact for a whole exponent, and as a double otherwise. */
export function power(base: Numeric, exponent: Numeric): Numeric {
  const times = toDouble(exponent);
  if (!Number.isInteger(times)) return finite(toDouble(base) ** times);
  const { digits, exponent: scale } = toDecimal(base);
  if ((digits.length + Math.abs(scale)) * Math.abs(times) > MAX_DIGITS)
    return finite(toDouble(base) ** times);
  const raised = fromUnits(toUnits(base).units ** BigInt(Math.abs(times)), scale * Math.abs(times));
  return times < 0 ? divide(1, raised) : raised;
}

export function signOf(a: Numeric): number {
  return typeof a === "number" ? Math.sign(a) : toDecimal(a).sign;
}

export function toDouble(a: Numeric): number {
  return typeof a === "object" ? a.toNumber() : Number(a);
}

export function finite(result: number): number {
  if (!Number.isFinite(result)) throw new Fault("the result is not a finite number");
  return result;
}

/** The power of ten that makes `a` whole, or Infinity if doubles cannot count its units. */
function scaleOf(a: number): number {
  for (let scale = 1; scale < SAFE_UNITS && Math.abs(a) * scale < SAFE_UNITS; scale *= 10) {
    if (Math.round(a * scale) / scale === a) return scale;
  }
  return Number.POSITIVE_INFINITY;
}

/** NaN if doubles cannot give it exactly. */
function smallProduct(a: number, b: number): number {
  const scaleA = scaleOf(a);
  const scaleB = scaleOf(b);
  const units = Math.round(a * scaleA) * Math.round(b * scaleB);
  return Math.abs(units) < SAFE_UNITS && scaleA * scaleB <= SAFE_UNITS
    ? units / (scaleA * scaleB)
    : Number.NaN;
}

const isSmallInteger = (a: Numeric): a is number => Number.isSafeInteger(a);

function toUnits(a: Numeric): { units: bigint; exponent: number } {
  const { sign, digits, exponent } = toDecimal(a);
  requireDigits(exponent < 0 ? Math.max(digits.length, -exponent) : digits.length + exponent);
  return { units: BigInt(sign) * BigInt(digits), exponent };
}

function aligned(a: Numeric, b: Numeric): [left: bigint, right: bigint, exponent: number] {
  const [left, right] = [toUnits(a), toUnits(b)];
  const exponent = Math.min(left.exponent, right.exponent);
  return [
    left.units * 10n ** BigInt(left.exponent - exponent),
    right.units * 10n ** BigInt(right.exponent - exponent),
    exponent,
  ];
}

function fromUnits(units: bigint, exponent: number): Numeric {
  if (units === 0n) return 0;
  if (exponent >= 0) return parseNumber(`${units}${"0".repeat(exponent)}`);
  const digits = String(absolute(units)).padStart(1 - exponent, "0");
  let end = digits.length;
  while (end > digits.length + exponent && digits[end - 1] === "0") end--;
  const fraction = digits.slice(exponent, end);
  return parseNumber(`${units < 0n ? "-" : ""}${digits.slice(0, exponent)}${fraction && `.${fraction}`}`);
}

function roundedQuotient(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const rest = dividend % divisor;
  const sign = signOf(rest) * signOf(divisor);
  const carry = carries(rounding, sign, 2n * absolute(rest) >= absolute(divisor)) ? sign : 0;
  return dividend / divisor + BigInt(carry);
}

/** Whether what is cut off moves the result one unit away from zero. */
function carries(rounding: Rounding, sign: number, halfOrMore: boolean): boolean {
  if (rounding === "nearest") return halfOrMore;
  return (rounding === "up" && sign > 0) || (rounding === "down" && sign < 0);
}

const absolute = (units: bigint): bigint => (units < 0n ? -units : units);
const digitCount = (units: bigint): number => String(absolute(units)).length;

function requireDivisor(divisor: Numeric): void {
  if (signOf(divisor) === 0) throw new Fault("division by zero");
}

function requireDigits(count: number): void {
  if (count > MAX_DIGITS) throw new Fault(`a number has more than ${MAX_DIGITS} digits`);
}
