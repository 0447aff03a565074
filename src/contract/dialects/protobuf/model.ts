import type { Meant } from "../named-schemas.js";

export const SCALARS = [
  ...["double", "float", "int32", "int64", "uint32", "uint64", "sint32", "sint64"],
  ...["fixed32", "fixed64", "sfixed32", "sfixed64", "bool", "string", "bytes"],
] as const;
export type Scalar = (typeof SCALARS)[number];

export interface ProtoEnum {
  readonly kind: "enum";
  /** In full, as `shop.Order.Status`. */
  readonly name: string;
  /** As they were written, so the first is the default. Two names may share a number. */
  readonly values: readonly (readonly [name: string, number: number])[];
}

export interface Reserved {
  /** Both ends count. */
  readonly numbers: readonly (readonly [first: number, last: number])[];
  readonly names: readonly string[];
}

export interface ProtoMessage {
  readonly kind: "message";
  readonly name: string;
  readonly doc: string | undefined;
  readonly fields: readonly ProtoField[];
  readonly reserved: Reserved;
}

/** A message is one object wherever it is used, so a recursive one has cycles. */
export type ProtoType = { readonly kind: Scalar } | ProtoEnum | ProtoMessage;

export interface ProtoField extends Meant {
  readonly name: string;
  readonly number: number;
  /** An `implicit` field is left off the wire at its default. An `optional` one is either set or absent. */
  readonly label: "implicit" | "optional" | "required" | "repeated" | "map";
  /** Of a repeated field's items, and of a map's values. */
  readonly type: ProtoType;
  /** Of a map's keys. */
  readonly key: Scalar | undefined;
  readonly oneof: string | undefined;
  /** A group ends at a tag, and has no length. */
  readonly group: boolean;
  readonly doc: string | undefined;
  readonly pii: boolean;
  /** It has `buf.validate` or `validate.rules` options, which Weir does not enforce. */
  readonly hasConstraints: boolean;
}
