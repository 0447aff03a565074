import { compareDecimals, type Decimal, dividesEvenly, order, parseDecimal } from "./decimal.js";

/**
 * A JSON number that would not come back from a double as it went in: `9007199254740993`, `1e400`,
 * `0.1000000000000000000001`. Any other is a plain number, which stands for the decimal that it prints as.
 */
export class ExactNumber {
  readonly text: string;
  #decimal: Decimal | undefined;

  constructor(jsonNumberText: string) {
    this.text = jsonNumberText;
  }

  get decimal(): Decimal {
    this.#decimal ??= parseDecimal(this.text);
    return this.#decimal;
  }

  /** The digits as written. */
  toString(): string {
    return this.text;
  }

  /** The nearest double, which may be infinite or zero. */
  toNumber(): number {
    return Number(this.text);
  }

  /** `JSON.stringify` cannot write raw digits, and a string at least loses none. */
  toJSON(): string {
    return this.text;
  }
}

export type Numeric = number | bigint | ExactNumber;

/** Exponents are added up as doubles, which is exact to this many digits. */
export const MAX_EXPONENT_DIGITS = 15;

/** Every decimal of this many digits survives a double. */
const SAFE_DIGITS = 15;
const SAFE_BOUND = 10 ** SAFE_DIGITS;
const WHOLE = /^-?\d+$/;
const EXPONENT = /[eE]/;

export function parseNumber(jsonNumberText: string): number | ExactNumber {
  const nearest = Number(jsonNumberText);
  return survives(jsonNumberText, nearest) ? nearest : new ExactNumber(jsonNumberText);
}

function survives(text: string, nearest: number): boolean {
  if (text.length <= SAFE_DIGITS && !EXPONENT.test(text)) return true;
  // Even a round one, such as 10^21, would be printed another way, and is no longer safe to count with.
  if (WHOLE.test(text)) return Number.isSafeInteger(nearest);
  if (!Number.isFinite(nearest)) return false;
  const printed = String(nearest);
  return printed === text || compareDecimals(parseDecimal(printed), parseDecimal(text)) === 0;
}

/** Whether a number's exponent is too long for it to be compared exactly. */
export function hasOversizedExponent(number: Numeric): boolean {
  return number instanceof ExactNumber && Math.abs(number.decimal.exponent) >= 10 ** MAX_EXPONENT_DIGITS;
}

export function isNumeric(value: unknown): value is Numeric {
  if (typeof value === "number") return Number.isFinite(value);
  return typeof value === "bigint" || value instanceof ExactNumber;
}

export function toDecimal(number: Numeric): Decimal {
  return number instanceof ExactNumber ? number.decimal : parseDecimal(String(number));
}

export function isInteger(number: Numeric): boolean {
  if (typeof number === "number") return Number.isInteger(number);
  return typeof number === "bigint" || number.decimal.exponent >= 0;
}

export function compareNumbers(a: Numeric, b: Numeric): -1 | 0 | 1 {
  if (typeof a === "number" && typeof b === "number") return order(a, b);
  if (typeof a === "number" && !Number.isFinite(a)) return order(a, 0);
  if (typeof b === "number" && !Number.isFinite(b)) return order(0, b);
  return compareDecimals(toDecimal(a), toDecimal(b));
}

/** In decimal arithmetic, where 19.99 is a multiple of 0.01. */
export function isMultipleOf(number: Numeric, divisor: Numeric): boolean {
  if (typeof number === "number" && typeof divisor === "number" && divisor !== 0) {
    // Count both in units of the divisor's last digit, for as long as doubles count exactly.
    for (let scale = 1; scale <= SAFE_BOUND; scale *= 10) {
      const step = Math.round(divisor * scale);
      if (step / scale !== divisor) continue;
      const units = Math.round(number * scale);
      if (Math.abs(units) >= SAFE_BOUND || Math.abs(step) >= SAFE_BOUND) break;
      return units / scale === number && units % step === 0;
    }
  }
  return dividesEvenly(toDecimal(number), toDecimal(divisor));
}
