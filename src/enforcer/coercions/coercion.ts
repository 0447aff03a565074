/** What a coercion returns for a value that it cannot convert without loss. */
export const NOT_COERCIBLE: unique symbol = Symbol.for("weir.notCoercible");

/** Gives the converted value, the same value when nothing changes, or `NOT_COERCIBLE`. */
export type Coercion = (value: unknown) => unknown;
