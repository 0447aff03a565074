import { ExactNumber } from "./exact-number.js";
import { isJsonObject, jsonTypeOf } from "./json-value.js";
import { quote, truncate } from "./text.js";

/** Stands for a value under `pii: true`. */
export const REDACTED = "REDACTED";
/** Stands for a value that is not there. */
export const MISSING = "MISSING";

const MAX_LENGTH = 80;

/** A value as JSON, cut to 80 characters. Only the part that is shown is read. */
export function describeValue(value: unknown): string {
  return value === undefined ? MISSING : truncate(append("", value), MAX_LENGTH);
}

/** Each level adds a character and none is entered once the text is full, so depth and cycles do no harm. */
function append(before: string, value: unknown): string {
  if (before.length > MAX_LENGTH) return before;
  if (Array.isArray(value)) {
    let text = `${before}[`;
    for (let at = 0; at < value.length && text.length <= MAX_LENGTH; at++) {
      text = append(at === 0 ? text : `${text},`, value[at]);
    }
    return `${text}]`;
  }
  if (isJsonObject(value)) {
    let text = `${before}{`;
    for (const [at, key] of Object.keys(value).slice(0, MAX_LENGTH).entries()) {
      text = append(`${text}${at === 0 ? "" : ","}${describeScalar(key)}:`, value[key]);
      if (text.length > MAX_LENGTH) break;
    }
    return `${text}}`;
  }
  return before + describeScalar(value);
}

function describeScalar(value: unknown): string {
  if (typeof value === "string") return quote(value.slice(0, MAX_LENGTH + 1));
  if (value instanceof ExactNumber) return value.text.slice(0, MAX_LENGTH + 1);
  const printable = typeof value === "number" || typeof value === "bigint" || typeof value === "boolean";
  return printable ? String(value) : jsonTypeOf(value);
}
