// All of a user's text reaches generated TypeScript through these.

import { ExactNumber } from "../../value/exact-number.js";
import { isJsonObject } from "../../value/json-value.js";
import { quote } from "../../value/text.js";
import type { Schema } from "../model/model.js";

const LINE_BREAK = /\r\n|[\n\r\u2028\u2029]/;
const UNPRINTABLE = /[\p{Cc}\p{Cs}\u202a-\u202e\u2066-\u2069]/gu;
const WIDTH = 80;

export function key(name: string): string {
  // Any other spelling would set the object's prototype.
  if (name === "__proto__") return `[${quote(name)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(name) ? name : quote(name);
}

/** A JSON value as an expression. A big number becomes the nearest double. */
export function literal(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (!isJsonObject(value)) return String(value);
  const members = Object.entries(value).map(([name, member]) => `${key(name)}: ${literal(member)}`);
  return members.length === 0 ? "{}" : `{ ${members.join(", ")} }`;
}

export function holdsBigNumber(value: unknown): boolean {
  if (value instanceof ExactNumber || typeof value === "bigint") return true;
  return typeof value === "object" && value !== null && Object.values(value).some(holdsBigNumber);
}

export const indented = (code: string): string => code.replace(/^(?=.)/gm, "  ");

export const block = (members: readonly string[]): string =>
  members.length === 0 ? "{}" : `{\n${indented(members.join("\n"))}\n}`;

export function list(items: readonly string[]): string {
  const line = items.join(", ");
  return line.length <= WIDTH && !line.includes("\n") ? `[${line}]` : `[\n${indented(items.join(",\n"))},\n]`;
}

/** An `@` that starts a word would be an order to the compiler or a bundler: `@ts-nocheck`, `@internal`. */
function inertLines(text: string): string[] {
  return text
    .trim()
    .split(LINE_BREAK)
    .map((line) =>
      line
        .replace(UNPRINTABLE, " ")
        .replaceAll("*/", "*\\/")
        .replace(/(?<![\w.])@|@(?=internal|jsx)/g, "(at)")
        .trimEnd(),
    );
}

export const comment = (lines: readonly string[]): string =>
  lines
    .flatMap(inertLines)
    .map((line) => `// ${line}`)
    .join("\n");

/** A field that may be null has its mark in the other branch. */
const isPersonal = (schema: Schema | undefined): boolean =>
  typeof schema === "object" && (schema.notes?.pii === true || (schema.anyOf ?? []).some(isPersonal));

/** A schema's documentation comment with its line break, or nothing. */
export function documentation(schema: Schema | undefined, fallback?: string): string {
  const notes = typeof schema === "object" ? schema.notes : undefined;
  const text = notes?.description ?? fallback ?? notes?.title;
  const lines = [
    ...(text?.trim() ? inertLines(text) : []),
    ...(isPersonal(schema) ? ["Personal data."] : []),
    ...(notes?.deprecated ? ["@deprecated"] : []),
  ];
  if (lines.length <= 1) return lines.map((line) => `/** ${line} */\n`).join("");
  return `/**\n${lines.map((line) => ` * ${line}`.trimEnd()).join("\n")}\n */\n`;
}
