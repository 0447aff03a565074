import { parseNumber } from "../../../value/exact-number.js";
import { decimalValue, fractionText, localTimeText, timeOfDayText } from "../../../value/from-binary.js";
import { TIME_OF_DAY } from "../avro/logical-types.js";
import type { Schema } from "../named-schemas.js";
import type { Scalar } from "./model.js";

type Fields = Readonly<Record<string, unknown>>;

/** A message that is read as one value. One that `read` finds out of range stays an object, and so fails. */
interface WellKnownType {
  readonly schema: Schema;
  read(fields: Fields): unknown;
}

const INT32 = { type: "integer", format: "int32" };
const INT64 = { type: "integer", format: "int64" };
const UINT32 = { type: "integer", minimum: 0, maximum: 2 ** 32 - 1 };
const UINT64 = { type: "integer", minimum: 0, maximum: parseNumber(String(2n ** 64n - 1n)) };

export const SCALAR_SCHEMAS: Readonly<Record<Scalar, Schema>> = {
  ...{ int32: INT32, sint32: INT32, sfixed32: INT32, uint32: UINT32, fixed32: UINT32 },
  ...{ int64: INT64, sint64: INT64, sfixed64: INT64, uint64: UINT64, fixed64: UINT64 },
  double: { type: "number" },
  float: { type: "number", format: "float" },
  bool: { type: "boolean" },
  string: { type: "string" },
  bytes: { type: "string", format: "byte" },
};

const NANOS_PER_SECOND = 1e9;
const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d{1,6})?$/;

const wrapper = (scalar: Scalar): WellKnownType => ({
  schema: SCALAR_SCHEMAS[scalar],
  read: ({ value }) => value,
});
const isNanos = (nanos: unknown): nanos is number =>
  typeof nanos === "number" && nanos >= 0 && nanos < NANOS_PER_SECOND;
const padded = (number: unknown, digits: number): string => String(number).padStart(digits, "0");

function duration({ seconds, nanos }: Fields): string | undefined {
  if (typeof seconds !== "number" || typeof nanos !== "number") return undefined;
  if (seconds * nanos < 0 || !isNanos(Math.abs(nanos))) return undefined;
  return `${seconds < 0 || nanos < 0 ? "-" : ""}${Math.abs(seconds)}${fractionText(Math.abs(nanos), 9)}s`;
}

function timeOfDay({ hours, minutes, seconds, nanos }: Fields): string | undefined {
  const parts = [hours, minutes, seconds].map(Number);
  if (!isNanos(nanos) || parts.some((part) => part < 0 || part >= 60)) return undefined;
  return timeOfDayText(
    parts.reduce((sum, part) => sum * 60 + part),
    nanos,
    9,
  );
}

export const WELL_KNOWN_TYPES: ReadonlyMap<string, WellKnownType> = new Map(
  Object.entries<WellKnownType>({
    "google.protobuf.Timestamp": {
      schema: { type: "string", format: "date-time" },
      read: ({ seconds, nanos }) =>
        isNanos(nanos) ? localTimeText(Number(String(seconds)), nanos, 9)?.concat("Z") : undefined,
    },
    "google.protobuf.Duration": {
      schema: { type: "string", pattern: String.raw`^-?\d+(\.\d{1,9})?s$` },
      read: duration,
    },
    "google.protobuf.FieldMask": { schema: { type: "string" }, read: ({ paths }) => String(paths) },
    "google.protobuf.Struct": {
      schema: { type: "object", additionalProperties: true },
      read: ({ fields }) => fields,
    },
    "google.protobuf.ListValue": { schema: { type: "array" }, read: ({ values }) => values },
    "google.protobuf.Value": { schema: {}, read: (kinds) => Object.values(kinds)[0] ?? null },
    "google.protobuf.DoubleValue": wrapper("double"),
    "google.protobuf.FloatValue": wrapper("float"),
    "google.protobuf.Int64Value": wrapper("int64"),
    "google.protobuf.UInt64Value": wrapper("uint64"),
    "google.protobuf.Int32Value": wrapper("int32"),
    "google.protobuf.UInt32Value": wrapper("uint32"),
    "google.protobuf.BoolValue": wrapper("bool"),
    "google.protobuf.StringValue": wrapper("string"),
    "google.protobuf.BytesValue": wrapper("bytes"),
    "google.type.Date": {
      schema: { type: "string", format: "date" },
      read: ({ year, month, day }) => `${padded(year, 4)}-${padded(month, 2)}-${padded(day, 2)}`,
    },
    "google.type.TimeOfDay": { schema: TIME_OF_DAY, read: timeOfDay },
    "google.type.Decimal": {
      schema: { type: "number" },
      read({ value }) {
        // It allows "+1", "007", ".5" and "5.", which JSON does not.
        const text = String(value || 0)
          .replace(/^\+?(-?)0*(?=\.?\d)/, "$1")
          .replace(/(?<=^-?)\.(?=\d)/, "0.")
          .replace(/\.(?!\d)/, "");
        return JSON_NUMBER.test(text) ? parseNumber(text) : undefined;
      },
    },
    "confluent.type.Decimal": {
      schema: { type: "number" },
      read: ({ value, scale }) => decimalValue(Buffer.from(String(value), "base64"), Number(scale)),
    },
  }),
);

export const NULL_VALUE = "google.protobuf.NullValue";
