import type { JsonType, Shape } from "../../../value/shape.js";
import { isJsonNumber } from "../sink/numbers.js";
import { onOneLine } from "../source/layout.js";
import { isBooleanType, isJsonType } from "./catalog.js";

export type Value = string | number | bigint | Buffer;

export function plainJson(value: Value): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "object") return `"${value.toString("base64")}"`;
  return typeof value === "bigint" || Number.isFinite(value) ? String(value) : `"${value}"`;
}

/**
 * SQLite keeps a boolean as 0 or 1, and JSON or a long decimal as text. The contracts say what a column means, or
 * else its declared type does. A value that is not what was meant stays as it is, for the contract to refuse.
 */
export function writerOf(name: string, declared: string, shapes: readonly Shape[]): (value: Value) => string {
  const types = shapes.flatMap((shape) => shape.field(name)?.types ?? []);
  const allows = (...some: JsonType[]): boolean => some.some((type) => types.includes(type));
  const isBoolean =
    types.length > 0 ? allows("boolean") && !allows("integer", "number") : isBooleanType(declared);
  const isJson = isJsonType(declared) || (allows("object", "array") && !allows("string"));
  const isNumber = allows("integer", "number") && !allows("string");
  return (value) => {
    if (isBoolean && (value === 0n || value === 1n)) return String(value === 1n);
    if (typeof value !== "string") return plainJson(value);
    if (isNumber && isJsonNumber(value)) return value;
    return isJson && parses(value) ? onOneLine(value) : plainJson(value);
  };
}

function parses(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
