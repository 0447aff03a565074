import { parseNumber } from "../value/exact-number.js";
import { exceedsDepth } from "../value/json-value.js";
import { MAX_DEPTH } from "./yaml-value.js";

const STRING_OR_COMMENT = /"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)/g;
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"(\s*:)?|(-?\d[\d.eE+-]*)/g;

/** Editors allow comments in JSON, and YAML would read them as keys. Spaces keep every position. */
export function blankComments(text: string): string {
  return text.replace(STRING_OR_COMMENT, (token) => (token[0] === '"' ? token : token.replace(/./g, " ")));
}

/**
 * The value, when `JSON.parse` alone reads it truly, which is many times faster than the YAML parser.
 * A repeated key, a number that would be rounded and a syntax error are all left to that parser.
 */
export function parsePlainJson(text: string): unknown {
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    return undefined;
  }
  if (exceedsDepth(value, MAX_DEPTH)) return undefined;
  let keysWritten = 0;
  for (const [, colon, number] of text.matchAll(STRING_OR_NUMBER)) {
    if (colon !== undefined) keysWritten++;
    if (number !== undefined && typeof parseNumber(number) !== "number") return undefined;
  }
  return keysWritten === countKeys(value) ? value : undefined;
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const children = Object.values(value);
  let count = Array.isArray(value) ? 0 : children.length;
  for (const child of children) count += countKeys(child);
  return count;
}
