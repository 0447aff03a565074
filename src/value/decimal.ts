/**
 * A number as `sign × digits × 10^exponent`. The digits have no zero at either end, so equal numbers have
 * equal parts. They stay text, and the power is never worked out: `1e999999999` costs no more than `1e9`.
 */
export interface Decimal {
  readonly sign: -1 | 0 | 1;
  readonly digits: string;
  readonly exponent: number;
}

const ZERO: Decimal = { sign: 0, digits: "", exponent: 0 };
const ZERO_CODE = 0x30;
const CHUNK_DIGITS = 200;

/** Reads a number as JSON or JavaScript writes it. */
export function parseDecimal(text: string): Decimal {
  const negative = text.startsWith("-");
  const mark = Math.max(text.indexOf("e"), text.indexOf("E"));
  const mantissa = text.slice(negative ? 1 : 0, mark < 0 ? text.length : mark);
  const point = mantissa.indexOf(".");
  const all = point < 0 ? mantissa : mantissa.slice(0, point) + mantissa.slice(point + 1);

  let start = 0;
  let end = all.length;
  while (start < end && all.charCodeAt(start) === ZERO_CODE) start++;
  while (start < end && all.charCodeAt(end - 1) === ZERO_CODE) end--;
  if (start === end) return ZERO;

  const power = mark < 0 ? 0 : Number(text.slice(mark + 1));
  const wholeDigits = point < 0 ? all.length : point;
  return { sign: negative ? -1 : 1, digits: all.slice(start, end), exponent: power + wholeDigits - end };
}

export function compareDecimals(a: Decimal, b: Decimal): -1 | 0 | 1 {
  if (a.sign !== b.sign) return order(a.sign, b.sign);
  const [left, right] = a.sign < 0 ? [b, a] : [a, b];
  return order(magnitude(left), magnitude(right)) || order(left.digits, right.digits);
}

/** How many digits stand before the point. */
export const magnitude = ({ digits, exponent }: Decimal): number => digits.length + exponent;

export function dividesEvenly(dividend: Decimal, divisor: Decimal): boolean {
  if (dividend.sign === 0) return true;
  if (divisor.sign === 0 || dividend.exponent < divisor.exponent) return false;
  // Zeros only bring factors of 2 and 5, and a divisor has fewer than four of either for each digit.
  const zeros = Math.min(dividend.exponent - divisor.exponent, 4 * divisor.digits.length);
  return remainder(dividend.digits + "0".repeat(zeros), BigInt(divisor.digits)) === 0n;
}

/** Long division, since making one bigint of millions of digits takes seconds. */
function remainder(digits: string, divisor: bigint): bigint {
  const shift = digits.length > CHUNK_DIGITS ? 10n ** BigInt(CHUNK_DIGITS) : 0n;
  let at = digits.length % CHUNK_DIGITS || CHUNK_DIGITS;
  let rest = BigInt(digits.slice(0, at)) % divisor;
  for (; at < digits.length; at += CHUNK_DIGITS) {
    rest = (rest * shift + BigInt(digits.slice(at, at + CHUNK_DIGITS))) % divisor;
  }
  return rest;
}

export function order<T extends number | string>(a: T, b: T): -1 | 0 | 1 {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}
