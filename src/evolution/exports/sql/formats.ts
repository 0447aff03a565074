import { CALENDAR_DATE, HOUR, SIXTY } from "../../../pattern/calendar.js";
import { quote } from "../../../value/text.js";
import { and, TRUE } from "./logic.js";
import { matches } from "./regex.js";
import { Inexpressible } from "./text.js";

type Check = (value: string) => string;

const whole =
  (pattern: string): Check =>
  (text) =>
    matches(text, `^(?:${pattern})$`);
const within =
  (length: number, check: Check): Check =>
  (text) =>
    and(`(length(${text}) <= ${length})`, check(text));
const signed =
  (bits: bigint): Check =>
  (number) =>
    `(${number} % 1 = 0 AND ${number} BETWEEN ${-(2n ** (bits - 1n))} AND ${2n ** (bits - 1n) - 1n})`;
/** A number overflows from half a step past the largest. */
const finite =
  (bits: number, precision: number): Check =>
  (number) =>
    `(abs(${number}::numeric) < 2::numeric ^ ${bits} - 2::numeric ^ ${bits - precision - 1})`;

const OFFSET = `[+-]${HOUR}:${SIXTY}`;
const FRACTION = String.raw`(?:\.\d+)?`;
const TIME = `(?:${HOUR}:${SIXTY}:${SIXTY}${FRACTION}(?:[Zz]|${OFFSET})|23:59:60${FRACTION}[Zz]|${HOUR}:${SIXTY}:60${FRACTION}${OFFSET})`;
const DAYS = String.raw`(?:\d+Y(?:\d+M(?:\d+D)?)?|\d+M(?:\d+D)?|\d+D)`;
const HOURS = String.raw`T(?:\d+H(?:\d+M(?:\d+S)?)?|\d+M(?:\d+S)?|\d+S)`;
const OCTET = String.raw`(?:25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)`;
const IPV4 = String.raw`${OCTET}(?:\.${OCTET}){3}`;
const LABEL = String.raw`[a-zA-Z\d](?:[a-zA-Z\d-]{0,61}[a-zA-Z\d])?`;
const HOSTNAME = String.raw`${LABEL}(?:\.${LABEL})*`;
const ATOM = "[\\w!#$%&'*+/=?^`{|}~-]+";
const LOCAL_PART = String.raw`(?:${ATOM}(?:\.${ATOM})*|"(?:[ !#-[\]-~]|\\[ -~])*")`;

const CHECKS = new Map<string, Check>(
  Object.entries({
    date: whole(CALENDAR_DATE),
    time: whole(TIME),
    "date-time": whole(`${CALENDAR_DATE}[Tt]${TIME}`),
    duration: whole(String.raw`P(?:${DAYS}(?:${HOURS})?|${HOURS}|\d+W)`),
    uuid: whole(String.raw`[\da-fA-F]{8}(?:-[\da-fA-F]{4}){3}-[\da-fA-F]{12}`),
    ipv4: whole(IPV4),
    hostname: within(253, whole(HOSTNAME)),
    email: within(
      254,
      whole(String.raw`${LOCAL_PART}@(?:${HOSTNAME}|\[(?:${IPV4}|[Ii][Pp][Vv]6:[\da-fA-F:.]+)\])`),
    ),
    "json-pointer": whole("(?:/(?:[^~/]|~[01])*)*"),
    byte: (text) => and(`(length(${text}) % 4 = 0)`, whole(String.raw`[A-Za-z\d+/]*={0,2}`)(text)),
    binary: () => TRUE,
    password: () => TRUE,
    int32: signed(32n),
    int64: signed(64n),
    "timestamp-millis": signed(64n),
    "timestamp-micros": signed(64n),
    float: finite(128, 24),
    double: finite(1024, 53),
  } satisfies Record<string, Check>),
);

/** `value` is text or a number, as the format needs. */
export function hasFormat(value: string, format: string): string {
  const check = CHECKS.get(format);
  if (!check) throw new Inexpressible(`the format ${quote(format)}`);
  return check(value);
}
