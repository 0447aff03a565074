import { parseNumber } from "../../../value/exact-number.js";
import {
  dateText,
  decimalValue,
  type Integer,
  localTimeText,
  MAX_DECIMAL_SCALE,
  splitSeconds,
  timeOfDayText,
} from "../../../value/from-binary.js";
import type { Logical } from "./model.js";

type Schema = Record<string, unknown>;

/** A conversion gives undefined for a value that the type cannot hold, which is then read without it. */
interface LogicalType {
  /** The types that it may annotate, a fixed one as `fixed(16)`. */
  readonly on: RegExp;
  schema(logical: Logical): Schema;
  fromInteger?(count: Integer): unknown;
  fromBytes?(bytes: Buffer, logical: Logical): unknown;
}

const CLOCK = String.raw`\d\d:\d\d:\d\d(\.\d{1,9})?$`;
export const TIME_OF_DAY: Schema = { type: "string", pattern: `^${CLOCK}` };
const COUNT = { type: "integer", minimum: 0 };

const timestamp = (digits: number): LogicalType => ({
  on: /^long$/,
  schema: () => ({ type: "string", format: "date-time" }),
  fromInteger: (count) => localTimeText(...splitSeconds(count, digits), digits)?.concat("Z"),
});

const localTimestamp = (digits: number): LogicalType => ({
  on: /^long$/,
  schema: () => ({ type: "string", pattern: String.raw`^\d{4}-\d\d-\d\dT${CLOCK}` }),
  fromInteger: (count) => localTimeText(...splitSeconds(count, digits), digits),
});

const timeOfDay = (on: RegExp, digits: number): LogicalType => ({
  on,
  schema: () => TIME_OF_DAY,
  fromInteger: (count) => timeOfDayText(...splitSeconds(count, digits), digits),
});

const LOGICAL_TYPES: Readonly<Record<string, LogicalType>> = {
  decimal: {
    on: /^(bytes|fixed)/,
    schema: ({ precision, scale }) => ({
      type: "number",
      multipleOf: parseNumber(`1e-${scale}`),
      exclusiveMinimum: parseNumber(`-1e${precision - scale}`),
      exclusiveMaximum: parseNumber(`1e${precision - scale}`),
    }),
    fromBytes: (bytes, { scale }) => decimalValue(bytes, scale),
  },
  uuid: {
    on: /^(string|fixed\(16\))$/,
    schema: () => ({ type: "string", format: "uuid" }),
    fromBytes: (bytes) => bytes.toString("hex").replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-"),
  },
  date: {
    on: /^int$/,
    schema: () => ({ type: "string", format: "date" }),
    fromInteger: (days) => dateText(Number(days)),
  },
  "time-millis": timeOfDay(/^int$/, 3),
  "time-micros": timeOfDay(/^long$/, 6),
  "timestamp-millis": timestamp(3),
  "timestamp-micros": timestamp(6),
  "timestamp-nanos": timestamp(9),
  "local-timestamp-millis": localTimestamp(3),
  "local-timestamp-micros": localTimestamp(6),
  "local-timestamp-nanos": localTimestamp(9),
  duration: {
    on: /^fixed\(12\)$/,
    schema: () => ({
      type: "object",
      required: ["months", "days", "milliseconds"],
      properties: { months: COUNT, days: COUNT, milliseconds: COUNT },
    }),
    fromBytes: (bytes) => ({
      months: bytes.readUInt32LE(0),
      days: bytes.readUInt32LE(4),
      milliseconds: bytes.readUInt32LE(8),
    }),
  },
};

export const logicalType = ({ name }: Logical): LogicalType => LOGICAL_TYPES[name] as LogicalType;

export function logicalOf(json: Readonly<Record<string, unknown>>, base: string): Logical | undefined {
  const name = String(json.logicalType);
  if (!Object.hasOwn(LOGICAL_TYPES, name) || !LOGICAL_TYPES[name]?.on.test(base)) return undefined;
  if (name !== "decimal") return { name, precision: 0, scale: 0 };
  const [precision, scale] = [Number(json.precision), Number(json.scale ?? 0)];
  const whole = Number.isInteger(precision) && Number.isInteger(scale);
  const valid = whole && precision > 0 && precision <= MAX_DECIMAL_SCALE && scale >= 0 && scale <= precision;
  return valid ? { name, precision, scale } : undefined;
}
