export type JsonType = "null" | "boolean" | "integer" | "number" | "string" | "array" | "object";

export interface Deprecation {
  /** As written: a date, or a date and time. */
  readonly sunset: string | undefined;
  readonly replacedBy: string | undefined;
}

/**
 * What a schema says of one place in a message, merged over references and branches.
 * Children are worked out when asked for, since a schema may be recursive.
 */
export interface Shape {
  /** The types that a valid value may have; undefined when the schema does not say. */
  readonly types: readonly JsonType[] | undefined;
  readonly format: string | undefined;
  /** This place, or one that holds it, is marked `pii`. */
  readonly pii: boolean;
  /** This place is `pii`, or something inside it is. */
  readonly holdsPii: boolean;
  /** The keys here that the schema does not name are personal data themselves. */
  readonly hasPiiKeys?: boolean;
  /** Set when this place is `deprecated` in every branch that has it. */
  readonly deprecation?: Deprecation | undefined;
  /** This place may be deprecated, or something inside it. */
  readonly holdsDeprecation?: boolean;
  /** The keys that the schema names here. */
  readonly fieldNames: readonly string[];
  /** The keys that every valid value has here, whichever branch it takes. */
  readonly requiredNames: readonly string[];
  /** A named key's shape, or the shape that the schema gives to other keys; undefined when it has neither. */
  field(name: string): Shape | undefined;
  /** For a record that transforms have changed: true if it may have this key, false if a step has removed it. */
  admits?(name: string): boolean | undefined;
  /** The shape of an array's items; undefined when the schema does not say. */
  item(): Shape | undefined;
}

/** A place of which nothing is said. */
export const BLANK_SHAPE: Shape = {
  types: undefined,
  format: undefined,
  pii: false,
  holdsPii: false,
  fieldNames: [],
  requiredNames: [],
  field: () => undefined,
  item: () => undefined,
};
