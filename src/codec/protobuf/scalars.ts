import type { ProtoEnum, Scalar } from "../../contract/dialects/protobuf/model.js";
import { NULL_VALUE } from "../../contract/dialects/protobuf/well-known-types.js";
import { doubleValue, floatValue, integerValue } from "../../value/from-binary.js";
import type { Cursor, ReadValue } from "../binary-cursor.js";

export const WIRE = { varint: 0, fixed64: 1, delimited: 2, groupStart: 3, groupEnd: 4, fixed32: 5 } as const;

export interface ScalarReader {
  readonly wire: number;
  readonly read: ReadValue;
  /** What a field is when the wire leaves it out. */
  readonly zero: unknown;
}

/** Every parser keeps the low bits of a number that is too wide, and a negative one has all 64. */
function low32(cursor: Cursor): number {
  const integer = cursor.varint();
  return typeof integer === "number" ? integer >>> 0 : Number(BigInt.asUintN(32, integer));
}

function int64(cursor: Cursor): unknown {
  const integer = cursor.varint();
  return typeof integer === "number" ? integer : integerValue(BigInt.asIntN(64, integer));
}

function sint32(cursor: Cursor): number {
  const folded = low32(cursor);
  return (folded >>> 1) ^ -(folded & 1);
}

const varint = (read: ReadValue): ScalarReader => ({ wire: WIRE.varint, read, zero: 0 });
const fixed = (size: 4 | 8, read: (bytes: Buffer, at: number) => unknown): ScalarReader => ({
  wire: size === 4 ? WIRE.fixed32 : WIRE.fixed64,
  read: (cursor) => read(cursor.bytes, cursor.skip(size)),
  zero: 0,
});

export const SCALAR_READERS: Readonly<Record<Scalar, ScalarReader>> = {
  int32: varint((cursor) => low32(cursor) | 0),
  uint32: varint(low32),
  sint32: varint(sint32),
  int64: varint(int64),
  uint64: varint((cursor) => integerValue(cursor.varint())),
  sint64: varint((cursor) => integerValue(cursor.zigzag())),
  bool: { wire: WIRE.varint, read: (cursor) => cursor.varint() !== 0, zero: false },
  fixed32: fixed(4, (bytes, at) => bytes.readUInt32LE(at)),
  sfixed32: fixed(4, (bytes, at) => bytes.readInt32LE(at)),
  float: fixed(4, (bytes, at) => floatValue(bytes.readFloatLE(at))),
  fixed64: fixed(8, (bytes, at) => integerValue(bytes.readBigUInt64LE(at))),
  sfixed64: fixed(8, (bytes, at) => integerValue(bytes.readBigInt64LE(at))),
  double: fixed(8, (bytes, at) => doubleValue(bytes.readDoubleLE(at))),
  string: { wire: WIRE.delimited, read: (cursor) => cursor.text(cursor.varint()), zero: "" },
  bytes: {
    wire: WIRE.delimited,
    read: (cursor) => cursor.take(cursor.varint()).toString("base64"),
    zero: "",
  },
};

/** A number goes by the contract's name for it, else by the writer's. One with no name stays a number. */
export function enumReader(written: ProtoEnum, expected: ProtoEnum | undefined): ScalarReader {
  if (written.name === NULL_VALUE)
    return { ...varint((cursor) => cursor.varint() !== 0 || null), zero: null };
  const values = [...(expected?.values ?? []), ...written.values];
  const names = new Map(values.toReversed().map(([name, number]) => [number, name]));
  const read: ReadValue = (cursor) => {
    const number = low32(cursor) | 0;
    return names.get(number) ?? number;
  };
  return { wire: WIRE.varint, read, zero: names.get(written.values[0]?.[1] ?? 0) };
}
