import { didYouMean } from "../../errors/suggest.js";
import { describeValue, MISSING, REDACTED } from "../../value/describe.js";
import { jsonTypeOf } from "../../value/json-value.js";
import type { Fault } from "./faults.js";

export function withArticle(type: string): string {
  if (/^(null|undefined|NaN|-?Infinity)$/.test(type)) return type;
  return `${/^[aeio]/i.test(type) ? "an" : "a"} ${type}`;
}

/** The parts of a violation that tell of the value. No other code may, or it would escape redaction. */
export function word(fault: Fault, subject: string, redact: boolean): { actual: string; message: string } {
  const { value, message } = fault;
  const { shows, demand } = fault.complaint;
  const worded = (actual: string, ending = "") => ({
    actual,
    message: message ?? `${subject} ${demand}${ending}`,
  });
  if (shows === "absence") return worded(MISSING);
  if (shows === "surplus") return worded(jsonTypeOf(value));
  if (shows === "type") return worded(jsonTypeOf(value), `, not ${withArticle(jsonTypeOf(value))}`);
  if (redact) return worded(REDACTED);
  const actual = describeValue(value);
  return worded(actual, shows === "key" ? "" : `, but is ${actual}`);
}

/** For a slip in a schema, as `"type": "strng"`. */
export function suggestionFor({ value, path, complaint: { choices = [] } }: Fault): string {
  if (path.join() === "items" && Array.isArray(value) && value.length > 0)
    return '. Use "prefixItems" for a tuple';
  if (value === null && choices.includes("null")) return '. Write "null" in quotes';
  const guess = typeof value === "string" ? didYouMean(value, choices.map(String)) : "";
  return guess && `.${guess}`;
}
