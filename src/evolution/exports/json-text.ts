import { ExactNumber } from "../../value/exact-number.js";
import { isContainer } from "../../value/json-object.js";
import { quote } from "../../value/text.js";

/** Indented JSON that keeps a big number's digits, and writes a Map as an object. Undefined is left out. */
export function jsonText(value: unknown, indent = ""): string {
  if (typeof value === "string") return quote(value);
  if (value instanceof ExactNumber || typeof value === "bigint") return value.toString();
  if (!(value instanceof Map) && !isContainer(value)) return JSON.stringify(value);
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    const items = value.map((item) => jsonText(item, inner));
    const line = `[${items.join(", ")}]`;
    return line.length <= 80 && !line.includes("\n")
      ? line
      : `[\n${inner}${items.join(`,\n${inner}`)}\n${indent}]`;
  }
  const members = (value instanceof Map ? [...value] : Object.entries(value))
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => `${inner}${quote(key)}: ${jsonText(member, inner)}`);
  return members.length === 0 ? "{}" : `{\n${members.join(",\n")}\n${indent}}`;
}
