import { Fault } from "./rule-error.js";

// An instant is a count of microseconds since 1970, in UTC.

export const MILLISECOND = 1000;
export const SECOND = 1_000_000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const FIRST_INSTANT = -62_135_596_800 * SECOND;
const END_OF_TIME = 253_402_300_800 * SECOND;
const COARSEST_STEP = 32;
const DAYS_FROM_MARCH_OF_YEAR_0 = 719_468;
const TIMESTAMP =
  /^\d{4}-\d\d-\d\d(?:[Tt ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(?:[Zz]| UTC| ?[+-]\d\d(?::?\d\d)?)?)?$/;

/** RFC 3339, or SQL's looser form: a date alone, a space for the `T`, no seconds, no offset for UTC. */
export function parseInstant(text: string): number {
  const date = parseDate(text);
  if (text.length === 10) return date;
  const hour = pairAt(text, 11);
  const minute = pairAt(text, 14);
  const second = text[16] === ":" ? pairAt(text, 17) : 0;
  if (hour > 23 || minute > 59 || second > 60) throw notATime();

  let at = text[16] === ":" ? 19 : 16;
  let fraction = 0;
  if (text[at] === ".") {
    for (let unit = SECOND / 10; isDigit(text, ++at); unit = Math.floor(unit / 10)) {
      fraction += digitAt(text, at) * unit;
    }
  }
  const offset = offsetAt(text, text[at] === " " ? at + 1 : at);
  const whole = date + (hour * HOUR + minute * MINUTE + second * SECOND - offset);
  // Far from 1970 a double cannot hold each microsecond, and 9999-12-31T23:59:59.999999 must not round up.
  return whole + (Number.isSafeInteger(whole + fraction) ? fraction : floorTo(fraction, COARSEST_STEP));
}

/** The date as it is written, whatever time and offset follow it. */
function parseDate(text: string): number {
  if (!TIMESTAMP.test(text)) throw notATime();
  const year = pairAt(text, 0) * 100 + pairAt(text, 2);
  const month = pairAt(text, 5);
  const day = pairAt(text, 8);
  const date = dateOf(year, month, day);
  if (month < 1 || month > 12 || day < 1 || (day > 28 && date >= dateOf(year, month + 1, 1)))
    throw notATime();
  return date;
}

function offsetAt(text: string, at: number): number {
  if (text[at] !== "+" && text[at] !== "-") return 0;
  const hours = pairAt(text, at + 1);
  const minutes = text.length > at + 3 ? pairAt(text, text.length - 2) : 0;
  if (hours > 23 || minutes > 59) throw notATime();
  return (text[at] === "-" ? -1 : 1) * (hours * HOUR + minutes * MINUTE);
}

const digitAt = (text: string, at: number): number => text.charCodeAt(at) - 0x30;
const isDigit = (text: string, at: number): boolean => digitAt(text, at) >= 0 && digitAt(text, at) <= 9;
const pairAt = (text: string, at: number): number => digitAt(text, at) * 10 + digitAt(text, at + 1);
const notATime = (): Fault =>
  new Fault("the text is not a date or timestamp, as 2026-01-05 or 2026-01-05T10:00:00Z");

/** January is month 1. A month or day past the end runs on. */
export function dateOf(year: number, month: number, day: number): number {
  // Counted from March, a year ends with its leap day. Date.UTC is slower, and takes year 1 for 1901.
  const months = year * 12 + month - 3;
  const years = Math.floor(months / 12);
  const leapDays = Math.floor(years / 4) - Math.floor(years / 100) + Math.floor(years / 400);
  const daysIntoYear = Math.floor((153 * (months - years * 12) + 2) / 5) + day - 1;
  return (years * 365 + leapDays + daysIntoYear - DAYS_FROM_MARCH_OF_YEAR_0) * DAY;
}

export function inRange(instant: number): number {
  if (instant >= FIRST_INSTANT && instant < END_OF_TIME) return instant;
  throw new Fault("a time is outside the years 1 to 9999");
}

export const floorTo = (instant: number, unit: number): number => instant - modulo(instant, unit);
export const modulo = (instant: number, unit: number): number => ((instant % unit) + unit) % unit;
export const calendarOf = (instant: number): Date =>
  new Date(Math.round(floorTo(instant, DAY) / MILLISECOND));

/** January 1 is day 1. */
export function dayOfYear(instant: number): number {
  return Math.round((floorTo(instant, DAY) - dateOf(calendarOf(instant).getUTCFullYear(), 1, 1)) / DAY) + 1;
}

/** A month after January 31 is the last day of February. */
export function addMonths(instant: number, months: number): number {
  if (months === 0) return instant;
  const date = calendarOf(instant);
  const year = date.getUTCFullYear();
  const month = date.getUTCMonth() + 1 + months;
  return Math.min(dateOf(year, month, date.getUTCDate()), dateOf(year, month + 1, 0)) + modulo(instant, DAY);
}

/** As RFC 3339, in UTC. */
export function formatInstant(instant: number): string {
  const whole = new Date(Math.round(floorTo(instant, SECOND) / MILLISECOND)).toISOString().slice(0, -5);
  const fraction = String(modulo(instant, SECOND)).padStart(6, "0").replace(/0+$/, "");
  return `${whole}${fraction && `.${fraction}`}Z`;
}
