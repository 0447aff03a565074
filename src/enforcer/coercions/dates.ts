import { magnitude } from "../../value/decimal.js";
import { isNumeric, type Numeric, toDecimal } from "../../value/exact-number.js";
import { isDate, isDateTime } from "../formats/dates.js";
import { type Coercion, NOT_COERCIBLE } from "./coercion.js";

// The year comes first, since nothing tells whether 01/05/2026 is in January or in May.
const DAY = String.raw`(?<year>\d{4})(?<mark>[-/]?)(?<month>\d\d)\k<mark>(?<day>\d\d)`;
const CLOCK = String.raw`(?<hour>\d\d)(?<colon>:?)(?<minute>\d\d)(?:\k<colon>(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?`;
const OFFSET = String.raw`Z|UTC|(?<offsetHour>[+-]\d\d)(?::?(?<offsetMinute>\d\d))?`;
const ISO_8601 = new RegExp(`^${DAY}(?:[T ]${CLOCK}(?: ?(?:${OFFSET}))?)?$`, "i");
const MIDNIGHT = /^.{11}00:00:00(?:\.0+)?[Zz+-]/;

const FRACTION_DIGITS = 9;
const NANOSECONDS = 10n ** BigInt(FRACTION_DIGITS);
/** The year 9999 ends at a number of seconds with this many digits. */
const MAX_SECONDS_DIGITS = 12;

export const toDateTime: Coercion = (value) => {
  if (typeof value === "string" && isDateTime(value)) return value;
  const text = spell(value);
  return text !== undefined && isDateTime(text) ? text : NOT_COERCIBLE;
};

export const toDate: Coercion = (value) => {
  if (typeof value === "string" && isDate(value)) return value;
  // 20260105 could be a day or a count of seconds.
  const text = isNumeric(value) ? NOT_COERCIBLE : toDateTime(value);
  return typeof text === "string" && MIDNIGHT.test(text) ? text.slice(0, "0000-00-00".length) : NOT_COERCIBLE;
};

/** In the form of RFC 3339, whether or not such a moment exists. */
function spell(value: unknown): string | undefined {
  if (typeof value === "string") return fromText(value.trim());
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  return isNumeric(value) ? fromUnixSeconds(value) : undefined;
}

function fromText(text: string): string | undefined {
  const parts = ISO_8601.exec(text)?.groups;
  if (parts === undefined) return undefined;
  const { year, month, day, hour = "00", minute = "00", second = "00", fraction } = parts;
  const offset = parts.offsetHour === undefined ? "Z" : `${parts.offsetHour}:${parts.offsetMinute ?? "00"}`;
  return `${year}-${month}-${day}T${hour}:${minute}:${second}${fraction ? `.${fraction}` : ""}${offset}`;
}

/** Counted in bigints, since a Date would round the fraction to milliseconds. */
function fromUnixSeconds(seconds: Numeric): string | undefined {
  const decimal = toDecimal(seconds);
  if (magnitude(decimal) > MAX_SECONDS_DIGITS || decimal.exponent < -FRACTION_DIGITS) return undefined;
  const total =
    BigInt(decimal.sign) * BigInt(decimal.digits) * 10n ** BigInt(decimal.exponent + FRACTION_DIGITS);
  const nanoseconds = ((total % NANOSECONDS) + NANOSECONDS) % NANOSECONDS;
  const whole = new Date(Number((total - nanoseconds) / NANOSECONDS) * 1000).toISOString();
  const fraction = `.${String(nanoseconds).padStart(FRACTION_DIGITS, "0")}`.replace(/\.?0*$/, "");
  return whole.replace(".000", fraction);
}
