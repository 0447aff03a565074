import type { Format } from "../enforcer/formats/index.js";
import { closest } from "../errors/suggest.js";

const TYPES = ["string", "integer", "number", "boolean", "null", "object", "array", "any"];

/** Other languages' names, which are too far from ours to be found as slips. */
const FOREIGN_NAMES = new Map([
  ...["str", "text", "varchar"].map((name) => [name, "string"] as const),
  ...["int", "long", "bigint"].map((name) => [name, "integer"] as const),
  ...["float", "double", "decimal"].map((name) => [name, "number"] as const),
  ...Object.entries({ bool: "boolean", list: "array", dict: "object", timestamp: "date-time", url: "uri" }),
]);

/** An object whose fields are not given may have any, even under `strict`. */
export const ANY_KEYS = { additionalProperties: true };

/** Reads a type of the short form: `string`, `uuid?`, `string | integer`. */
export function readFieldType(
  text: string,
  formats: Readonly<Record<string, Format>>,
): { schema: Record<string, unknown>; optional: boolean } | { fault: string } {
  const parts = text.split("|").map((part) => part.trim());
  const optional = parts.some((part) => part.endsWith("?"));
  const names = [...new Set(parts.map((part) => part.replace(/\s*\?$/, "")))];
  const known = [...TYPES, ...Object.keys(formats)];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined)
    return { fault: `unknown type ${JSON.stringify(unknown)}. ${hint(unknown, known)}` };
  if (names.includes("any")) return { schema: {}, optional };

  const open = names.includes("object") && ANY_KEYS;
  const branches = names.map((name) => {
    const format = TYPES.includes(name) ? undefined : formats[name];
    return format
      ? { type: /^u?int\d+$/.test(name) ? "integer" : format.type, format: name }
      : { type: name };
  });
  const formatted = branches.filter(({ format }) => format !== undefined);
  const types = branches.map(({ type }) => type);
  const families = new Set(types.map((type) => (type === "integer" ? "number" : type)));
  // A format binds every value of its type, so `ipv4 | ipv6` and `uuid | string` need branches.
  if (formatted.length > 1 || (formatted.length === 1 && families.size < types.length)) {
    return { schema: { anyOf: branches, ...open }, optional };
  }
  return { schema: { ...formatted[0], type: types.length === 1 ? types[0] : types, ...open }, optional };
}

function hint(name: string, known: readonly string[]): string {
  const item = /^(?:(.+)\[\]|(?:list|array)[<[](.+)[>\]])$/i.exec(name);
  if (item) return `Write a list as [${item[1] ?? item[2]}].`;
  const guess = FOREIGN_NAMES.get(name.toLowerCase()) ?? closest(name, known);
  return guess ? `Did you mean "${guess}"?` : `Use ${TYPES.join(", ")} or a format such as uuid.`;
}
