import type { Meant } from "../named-schemas.js";

/** A logical type that is valid where it stands. Avro's specification has any other ignored. */
export interface Logical {
  readonly name: string;
  /** Both are 0 for anything but a decimal. */
  readonly precision: number;
  readonly scale: number;
}

export interface Named {
  /** In full, as `shop.Order`. So are the aliases. */
  readonly name: string;
  readonly aliases: readonly string[];
  readonly doc: string | undefined;
}

export const PRIMITIVES = ["null", "boolean", "int", "long", "float", "double", "bytes", "string"] as const;

export interface AvroPrimitive {
  readonly kind: (typeof PRIMITIVES)[number];
  readonly logical?: Logical | undefined;
}

export interface AvroFixed extends Named {
  readonly kind: "fixed";
  readonly size: number;
  readonly logical?: Logical | undefined;
}

export interface AvroEnum extends Named {
  readonly kind: "enum";
  readonly symbols: readonly string[];
  /** What a reader takes a symbol for that it does not know. */
  readonly default: string | undefined;
}

export interface AvroRecord extends Named {
  readonly kind: "record";
  readonly fields: readonly AvroField[];
}

export interface AvroField extends Meant {
  readonly name: string;
  readonly aliases: readonly string[];
  readonly type: AvroType;
  /** In Avro's JSON; undefined when there is none. */
  readonly default: unknown;
  readonly doc: string | undefined;
  readonly pii: boolean;
}

/** A named type is one object wherever it is used, so a recursive schema has cycles. */
export type AvroType =
  | AvroPrimitive
  | AvroFixed
  | AvroEnum
  | AvroRecord
  | { readonly kind: "array"; readonly items: AvroType }
  | { readonly kind: "map"; readonly values: AvroType }
  | { readonly kind: "union"; readonly branches: readonly AvroType[] };

export const shortName = (name: string): string => name.slice(name.lastIndexOf(".") + 1);
