// A stored value as JSON text, by its column's type. The forms are those that Avro's values get.

import { isUtf8 } from "node:buffer";
import type { SchemaElement } from "hyparquet";
import { parseFloat16 } from "hyparquet/src/convert.js";
import {
  dateText,
  doubleValue,
  floatValue,
  type Integer,
  localTimeText,
  MAX_DECIMAL_BYTES,
  MAX_DECIMAL_SCALE,
  splitSeconds,
  timeOfDayText,
} from "../../value/from-binary.js";

/** `spoil` is told why a value is not what its column says. Its bytes are then given as base64. */
export type ScalarText = (stored: never, spoil: (cause: string) => void) => string;

const DIGITS: Readonly<Record<string, number>> = { MILLIS: 3, MICROS: 6, NANOS: 9 };

/** An INT96 is a Julian day and the nanoseconds in it. */
const [JULIAN_1970, DAY_NANOSECONDS] = [2_440_588n, 86_400_000_000_000n];

const bufferOf = ({ buffer, byteOffset, length }: Uint8Array): Buffer =>
  Buffer.from(buffer, byteOffset, length);
const base64 = (bytes: Uint8Array): string => `"${bufferOf(bytes).toString("base64")}"`;
/** A time that no calendar holds stays a count. */
const quotedOr = (text: string | undefined, count: Integer, zone = ""): string =>
  text === undefined ? String(count) : `"${text}${zone}"`;

export function scalarText(element: SchemaElement): ScalarText {
  const { type, logical_type: logical, converted_type: converted = "" } = element;
  const kind = logical?.type ?? converted.replace(/_(?:MILLIS|MICROS)$/, "");
  const time = logical && "unit" in logical ? logical : undefined;
  const digits = DIGITS[time?.unit ?? converted.slice(-6)] ?? 9;
  if (kind === "DECIMAL") return decimalText((logical?.type === "DECIMAL" ? logical : element).scale ?? 0);
  if (kind === "DATE") return (days: number) => quotedOr(dateText(days), days);
  if (kind === "TIME")
    return (count: Integer) => quotedOr(timeOfDayText(...splitSeconds(count, digits), digits), count);
  if (type === "INT96") {
    return (stored: bigint) => {
      const count = ((stored >> 64n) - JULIAN_1970) * DAY_NANOSECONDS + BigInt.asUintN(64, stored);
      return quotedOr(localTimeText(...splitSeconds(count, 9), 9), count, "Z");
    };
  }
  if (kind === "TIMESTAMP") {
    const zone = time?.isAdjustedToUTC === false ? "" : "Z";
    return (count: bigint) => quotedOr(localTimeText(...splitSeconds(count, digits), digits), count, zone);
  }
  if (logical?.type === "INTEGER" ? !logical.isSigned : converted.startsWith("UINT"))
    return (count: Integer) => String(typeof count === "bigint" ? BigInt.asUintN(64, count) : count >>> 0);
  if (type === "FLOAT") return (float: number) => JSON.stringify(floatValue(float));
  if (type === "DOUBLE") return (double: number) => JSON.stringify(doubleValue(double));
  if (type === "BYTE_ARRAY" || type === "FIXED_LEN_BYTE_ARRAY") return BYTES_AS.get(kind) ?? base64;
  return (stored: Integer | boolean) => String(stored);
}

function decimalText(scale: number): ScalarText {
  if (!(scale >= 0 && scale <= MAX_DECIMAL_SCALE)) throw new Error(`a decimal has a scale of ${scale}`);
  return (stored: Integer | Uint8Array, spoil) => {
    if (typeof stored === "object" && stored.length > MAX_DECIMAL_BYTES) {
      spoil(`has a decimal of more than ${MAX_DECIMAL_BYTES} bytes`);
      return base64(stored);
    }
    const unscaled =
      typeof stored === "object"
        ? BigInt.asIntN(stored.length * 8, BigInt(`0x0${bufferOf(stored).toString("hex")}`))
        : stored;
    if (scale === 0) return String(unscaled);
    const digits = String(unscaled < 0 ? -unscaled : unscaled).padStart(scale + 1, "0");
    return `${unscaled < 0 ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
  };
}

function textIn(bytes: Uint8Array): string | undefined {
  const text = bufferOf(bytes).toString();
  return text.includes("\ufffd") && !isUtf8(bytes) ? undefined : text;
}

const string: ScalarText = (bytes: Uint8Array, spoil) => {
  const text = textIn(bytes);
  if (text !== undefined) return JSON.stringify(text);
  spoil("has text that is not UTF-8");
  return base64(bytes);
};

/** It is checked by itself, as `1,"admin":true` would otherwise add a field to its row. */
const json: ScalarText = (bytes: Uint8Array, spoil) => {
  const text = textIn(bytes) ?? "";
  try {
    JSON.parse(text);
    return text;
  } catch {
    spoil("has a value that is not JSON");
    return base64(bytes);
  }
};

const BYTES_AS = new Map<string, ScalarText>([
  ["STRING", string],
  ["UTF8", string],
  ["ENUM", string],
  ["JSON", json],
  ["FLOAT16", (bytes: Uint8Array) => JSON.stringify(doubleValue(parseFloat16(bytes) as number))],
  [
    "UUID",
    (bytes: Uint8Array) =>
      bufferOf(bytes)
        .toString("hex")
        .replace(/^(.{8})(.{4})(.{4})(.{4})(.*)$/, '"$1-$2-$3-$4-$5"'),
  ],
  [
    "INTERVAL",
    (bytes: Uint8Array) => {
      const [months, days, milliseconds] = [0, 4, 8].map((at) => bufferOf(bytes).readUInt32LE(at));
      return JSON.stringify({ months, days, milliseconds });
    },
  ],
]);
