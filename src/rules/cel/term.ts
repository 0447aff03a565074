import type { JsonType } from "../../value/shape.js";
import type { Frame } from "../frame.js";
import { itemOf, type Place, soleType } from "../place.js";
import { atLoad } from "../rule-error.js";
import type { Kind } from "./values.js";

/** What is known of a value at load. Any value may still turn out to be null. */
export interface Type {
  readonly kind: Kind;
  /** Where in the message it comes from. */
  readonly place?: Place | undefined;
  /** The items of a list, or the values of a map, that is not part of the message. */
  readonly member?: Type | undefined;
  readonly key?: Type | undefined;
}

/** A compiled part of an expression. */
export interface Term {
  readonly type: Type;
  readonly at: number;
  /** It reads neither the message nor the clock. */
  readonly constant: boolean;
  readonly evaluate: () => unknown;
  /** For a field or an index: gives undefined where `evaluate` would find nothing. */
  readonly find?: () => unknown;
  /** It was reached with `.?` or `[?`. */
  readonly optional?: boolean;
}

/** Where an operator or function is used. */
export interface Site {
  readonly name: string;
  readonly at: number;
  readonly frame: Frame;
}

/** Checks the arguments of an operator or function, and compiles it. A method's receiver comes first. */
export type Operation = (args: readonly Term[], site: Site) => Term;

export const DYN: Type = { kind: "dyn" };
export const BOOL: Type = { kind: "bool" };
export const STRING: Type = { kind: "string" };

const KINDS: Readonly<Record<JsonType, Kind>> = {
  null: "dyn",
  boolean: "bool",
  integer: "int",
  number: "double",
  string: "string",
  array: "list",
  object: "map",
};

export const typeAt = (place: Place): Type => ({ kind: KINDS[soleType(place.shape) ?? "null"], place });

export function itemTypeOf({ type: { kind, member, place }, at }: Term): Type {
  if (kind !== "list") return DYN;
  return member ?? (place === undefined ? DYN : { kind: typeAt(itemOf(place, 0, at)).kind });
}

export const isNumberKind = (kind: Kind): boolean => kind === "int" || kind === "uint" || kind === "double";

/** A number of unknown type is a double, as in CEL's reading of JSON, unless the schema allows only integers. */
export function numberKindOf({ kind, place }: Type): Kind {
  if (kind !== "dyn") return kind;
  const types = place?.shape?.types ?? [];
  return types.includes("integer") && !types.includes("number") ? "int" : "double";
}

/** The type of a value that is one of these. */
export function join(types: readonly Type[]): Type {
  const known = types.filter(({ kind }) => kind !== "null");
  const [first] = known;
  if (first === undefined) return DYN;
  if (known.length === 1) return first;
  if (!known.every(({ kind }) => kind === first.kind)) {
    return known.every(({ kind }) => isNumberKind(kind)) ? { kind: "double" } : DYN;
  }
  const members = known.flatMap(({ member }) => member ?? []);
  return { kind: first.kind, member: members.length === known.length ? join(members) : undefined };
}

/** A term over `inputs`. If they are all constant it is worked out now, and a fault refuses the rule. */
export function derive(type: Type, at: number, inputs: readonly Term[], evaluate: () => unknown): Term {
  if (!inputs.every((input) => input.constant)) return { type, at, constant: false, evaluate };
  const value = atLoad(at, evaluate);
  return { type, at, constant: true, evaluate: () => value };
}
