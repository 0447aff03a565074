import type { AvroFixed, AvroPrimitive, AvroType } from "../../contract/dialects/avro/model.js";
import { bytesReading, integerReading } from "../../contract/dialects/avro/values.js";
import { doubleValue, floatValue } from "../../value/from-binary.js";
import type { Cursor, ReadValue } from "../binary-cursor.js";

export const readString = (cursor: Cursor): string => cursor.text(cursor.zigzag());

function readBoolean(cursor: Cursor): boolean {
  const at = cursor.skip(1);
  const byte = cursor.bytes[at] as number;
  return byte > 1 ? cursor.fail("a boolean is neither 0 nor 1", at) : byte === 1;
}

function readInt(cursor: Cursor): number {
  const { at } = cursor;
  const integer = cursor.zigzag();
  return typeof integer === "number" && (integer | 0) === integer
    ? integer
    : cursor.fail("an int is past 32 bits", at);
}

export function scalarReader(written: AvroPrimitive | AvroFixed, expected: AvroType | undefined): ReadValue {
  // The writer knows its unit and scale. Where it gives none, a consumer reads the bytes by the contract's.
  const alike =
    expected?.kind === written.kind &&
    !("size" in expected && "size" in written && expected.size !== written.size);
  const wanted = alike && "logical" in expected ? expected.logical : undefined;
  // A consumer that knows no logical type sees the plain value, so a producer may add one.
  const logical = alike && wanted === undefined ? undefined : (written.logical ?? wanted);
  const [ofInteger, ofBytes] = [integerReading(logical), bytesReading(logical)];
  switch (written.kind) {
    case "null":
      return () => null;
    case "boolean":
      return readBoolean;
    case "int":
      return (cursor) => ofInteger(readInt(cursor));
    case "long":
      return (cursor) => ofInteger(cursor.zigzag());
    case "float":
      return (cursor) => floatValue(cursor.bytes.readFloatLE(cursor.skip(4)));
    case "double":
      return (cursor) => doubleValue(cursor.bytes.readDoubleLE(cursor.skip(8)));
    case "string":
      return expected?.kind === "bytes" ? scalarReader(expected, expected) : readString;
    case "bytes":
      return expected?.kind === "string" ? readString : (cursor) => ofBytes(cursor.take(cursor.zigzag()));
    case "fixed":
      return (cursor) => ofBytes(cursor.take(written.size));
  }
}
