import { isInteger, isNumeric } from "../../value/exact-number.js";
import { toDouble } from "../arithmetic.js";
import { Cursor } from "../frame.js";
import { fieldOf, itemOf, otherFieldOf, type Place } from "../place.js";
import { Fault, RuleError } from "../rule-error.js";
import { fits } from "./overload.js";
import { DYN, type Term, type Type, typeAt } from "./term.js";
import { entryOf, isMap } from "./values.js";

export interface Access {
  /** The expression's own words for it, as `message.refund`. */
  readonly text: string;
  readonly at: number;
  readonly optional: boolean;
}

/** `a.b` and `a[b]`. */
export function access(parent: Term, key: Term, { text, at, optional }: Access): Term {
  const type = memberType(parent.type, key, at);
  const findParent = parent.find ?? parent.evaluate;
  const findKey = key.evaluate;
  const find = (): unknown => memberOf(findParent(), findKey());
  const missing = new Fault(`${text} is missing`);
  const evaluate = (): unknown => {
    const value = find();
    if (value === undefined) throw missing;
    return value;
  };
  return { type, at, constant: false, evaluate, find, optional: optional || parent.optional === true };
}

function memberOf(parent: unknown, key: unknown): unknown {
  if (Array.isArray(parent)) return isNumeric(key) && isInteger(key) ? parent[toDouble(key)] : undefined;
  return isMap(parent) ? entryOf(parent, key) : undefined;
}

function memberType(parent: Type, key: Term, at: number): Type {
  const { kind, place, member } = parent;
  if (kind !== "list" && kind !== "map" && kind !== "dyn")
    throw new RuleError(`${kind} has no fields or items`, at);
  if (kind === "list" && !fits(key.type, "int")) {
    const advice =
      key.type.kind === "string" ? ". Reach its items' fields with all(), exists() or map()" : "";
    throw new RuleError(`a list's index must be int, not ${key.type.kind}${advice}`, at);
  }
  if (place === undefined) return member ?? DYN;
  const found = placeOf(place, kind, key, at);
  return found === undefined ? DYN : typeAt(found);
}

function placeOf(parent: Place, kind: Type["kind"], key: Term, at: number): Place | undefined {
  const fixed = key.constant ? key.evaluate() : undefined;
  if (typeof fixed === "string") return fieldOf(parent, fixed, at);
  if (typeof fixed === "number") return itemOf(parent, fixed, at);
  if (kind === "list") return itemOf(parent, new Cursor(), at);
  return kind === "map" ? otherFieldOf(parent) : undefined;
}
