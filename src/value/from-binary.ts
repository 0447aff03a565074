// How the numbers and times of a binary format become JSON values, with nothing rounded away.

import { ExactNumber, parseNumber } from "./exact-number.js";

export type Integer = number | bigint;

const SECONDS_PER_DAY = 86_400;
/** RFC 3339 has the years 0000 to 9999. */
const FIRST_SECOND = -62_167_219_200;
const LAST_SECOND = 253_402_300_799;

export function integerValue(integer: Integer): number | ExactNumber {
  if (typeof integer === "number") return integer;
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : new ExactNumber(integer.toString());
}

/** JSON has no NaN or infinity, so they become their names. */
export const doubleValue = (number: number): number | string =>
  Number.isFinite(number) ? number : String(number);

/** The shortest decimal that is this float: 0.1, where the same bits as a double are 0.10000000149011612. */
export function floatValue(float: number): number | string {
  if (!Number.isFinite(float)) return String(float);
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return Number(float.toPrecision(9));
}

/** Past these, printing a decimal would take longer than any real one is worth. */
export const MAX_DECIMAL_BYTES = 1024;
export const MAX_DECIMAL_SCALE = 4096;
const MOST_ZEROS = 40;

/** `unscaled` is a big-endian two's complement integer. Undefined for one past the limits. */
export function decimalValue(unscaled: Buffer, scale: number): number | ExactNumber | undefined {
  if (unscaled.length > MAX_DECIMAL_BYTES || Math.abs(scale) > MAX_DECIMAL_SCALE) return undefined;
  if (unscaled.length === 0) return 0;
  const integer = BigInt.asIntN(unscaled.length * 8, BigInt(`0x${unscaled.toString("hex")}`));
  // A message can set its own scale, and would turn a few bytes into thousands of zeros.
  if (Math.abs(scale) > MOST_ZEROS) return parseNumber(`${integer}e${-scale}`);
  if (scale <= 0) return integerValue(integer * 10n ** BigInt(-scale));
  const digits = (integer < 0n ? -integer : integer).toString().padStart(scale + 1, "0");
  return parseNumber(`${integer < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

/** Whole seconds and the rest, of a count that has `digits` decimals. The rest is never negative. */
export function splitSeconds(count: Integer, digits: number): [seconds: number, fraction: number] {
  if (typeof count === "number" && count >= 0) {
    const fraction = count % 10 ** digits;
    return [(count - fraction) / 10 ** digits, fraction];
  }
  const unit = 10n ** BigInt(digits);
  const fraction = ((BigInt(count) % unit) + unit) % unit;
  return [Number((BigInt(count) - fraction) / unit), Number(fraction)];
}

/** As `.250`: in groups of three digits, as few as hold it. */
export function fractionText(fraction: number, digits: number): string {
  return fraction === 0 ? "" : `.${String(fraction).padStart(digits, "0")}`.replace(/(?:000)+$/, "");
}

/** As `2026-01-05T10:00:00.250`. Undefined outside the years that have four digits. */
export function localTimeText(seconds: number, fraction: number, digits: number): string | undefined {
  if (!(seconds >= FIRST_SECOND && seconds <= LAST_SECOND)) return undefined;
  return new Date(seconds * 1000).toISOString().slice(0, 19) + fractionText(fraction, digits);
}

export function dateText(days: number): string | undefined {
  return localTimeText(days * SECONDS_PER_DAY, 0, 0)?.slice(0, 10);
}

export function timeOfDayText(seconds: number, fraction: number, digits: number): string | undefined {
  if (seconds < 0 || seconds >= SECONDS_PER_DAY) return undefined;
  return localTimeText(seconds, fraction, digits)?.slice(11);
}
