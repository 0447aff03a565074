import { parseNumber } from "../../value/exact-number.js";
import { Fault, RuleError } from "../rule-error.js";
import { derive, join, type Term } from "./term.js";
import { type Kind, kindOf, mapKey, typeValue } from "./values.js";

const TYPE_NAMES = new Map<string, Kind>([
  ...(["bool", "int", "uint", "double", "string", "bytes", "list", "map", "type"] as const).map(
    (kind) => [kind, kind] as const,
  ),
  ["null_type", "null"],
]);

const constant = (kind: Kind, value: unknown, at: number): Term => derive({ kind }, at, [], () => value);

/** cel-js gives an int as a bigint, and a uint as an object that prints its digits. */
export function scalarLiteral(value: unknown, at: number): Term {
  if (typeof value === "number") return constant("double", value, at);
  if (typeof value === "bigint") return constant("int", parseNumber(String(value)), at);
  const isUnsigned = typeof value === "object" && value !== null && !(value instanceof Uint8Array);
  return isUnsigned ? constant("uint", parseNumber(String(value)), at) : constant(kindOf(value), value, at);
}

export function writtenLiteral(value: unknown, text: string, at: number): Term {
  // cel-js keeps one byte of each character, where CEL means its UTF-8.
  if (value instanceof Uint8Array && /\P{ASCII}/u.test(text)) {
    throw new RuleError("a bytes literal must be ASCII. Use \\x escapes, or bytes('…')", at);
  }
  return scalarLiteral(value, at);
}

export function typeLiteral(name: string, at: number): Term | undefined {
  const kind = TYPE_NAMES.get(name);
  return kind === undefined ? undefined : constant("type", typeValue(kind), at);
}

export function listLiteral(items: readonly Term[], at: number): Term {
  const member = join(items.map(({ type }) => type));
  return derive({ kind: "list", member }, at, items, () => items.map(({ evaluate }) => evaluate()));
}

export function mapLiteral(entries: readonly (readonly [Term, Term])[], at: number): Term {
  const key = join(entries.map(([{ type }]) => type));
  const member = join(entries.map(([, { type }]) => type));
  return derive({ kind: "map", key, member }, at, entries.flat(), () => {
    const map = new Map(entries.map(([name, value]) => [mapKey(name.evaluate()), value.evaluate()]));
    if (map.size < entries.length) throw new Fault("a map has the same key twice");
    return map;
  });
}
