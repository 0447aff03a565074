import type { Numeric } from "../../../value/exact-number.js";
import type { PathSegment } from "../../../value/path.js";

/** Every value is of exactly one kind. The order is the one in which witnesses are tried. */
export const KINDS = ["string", "integer", "fraction", "boolean", "object", "array", "null"] as const;
export type Kind = (typeof KINDS)[number];
export type Sized = "string" | "array" | "object";

/** A statement about one value. One that speaks of a kind of value is false of every other kind. */
export type Statement =
  | { readonly op: "and"; readonly parts: readonly Term[] }
  | { readonly op: "not"; readonly inner: Term }
  | { readonly op: "ref"; readonly target: () => Term; readonly verdicts: WeakMap<object, Truth> }
  | { readonly op: "kind"; readonly kinds: readonly Kind[] }
  | { readonly op: "among"; readonly values: readonly unknown[] }
  | { readonly op: "above"; readonly limit: Numeric; readonly orEqual: boolean }
  | { readonly op: "multiple"; readonly of: Numeric }
  | { readonly op: "size"; readonly on: Sized; readonly least: number }
  | { readonly op: "matches"; readonly source: string; test(text: string): boolean }
  | { readonly op: "format"; readonly name: string; test(text: string): boolean }
  | { readonly op: "repeats" }
  /** An array has this item, and it satisfies `inner`. */
  | { readonly op: "item"; readonly index: number; readonly inner: Term }
  /** At least `least` items, from index `from` on, satisfy `inner`. */
  | { readonly op: "some"; readonly from: number; readonly least: number; readonly inner: Term }
  /** An object has this key, and its value satisfies `inner`. */
  | { readonly op: "field"; readonly key: string; readonly inner: Term }
  /** An object has a key that satisfies `keys`, with a value that satisfies `inner`. */
  | { readonly op: "entry"; readonly keys: Term; readonly inner: Term }
  | ({ readonly op: "opaque" } & Opaque);

/** Code that cannot be reasoned about. All that is known is that it agrees with itself. */
export interface Opaque {
  /** Undefined where only the enforcer can tell. */
  readonly test?: (value: unknown) => boolean | undefined;
  /** Values that are worth trying. */
  readonly hints?: readonly unknown[];
  /** The only parts of the value that it looks at. */
  readonly reads?: readonly (readonly PathSegment[])[];
}

/** Equal statements are one object, so what two versions share cancels out without being looked at. */
export type Term = Statement & { readonly id: number };
export type TermOf<Op extends Term["op"]> = Extract<Term, { op: Op }>;

/** Undefined when there is no telling. */
export type Truth = boolean | undefined;
