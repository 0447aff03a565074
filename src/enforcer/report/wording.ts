import { didYouMean } from "../../errors/suggest.js";
import { describeValue, MISSING, REDACTED } from "../../value/describe.js";
import { jsonTypeOf } from "../../value/json-value.js";
import type { Complaint } from "./complaint.js";
import type { Fault } from "./faults.js";

export function withArticle(type: string): string {
  if (/^(null|undefined|NaN|-?Infinity)$/.test(type)) return type;
  return `${/^[aeio]/i.test(type) ? "an" : "a"} ${type}`;
}

/** The parts of a violation that tell of the value. No other code may, or it would escape redaction. */
export function word(fault: Fault, subject: string, redact: boolean): { actual: string; message: string } {
  const { value, complaint } = fault;
  const { shows, demand } = complaint;
  const actual = actualOf(value, shows, redact);
  if (fault.message !== undefined) return { actual, message: fault.message };
  if (shows === "type") return { actual, message: `${subject} ${demand}, not ${withArticle(actual)}` };
  const quotesValue = shows === undefined && !redact;
  return { actual, message: quotesValue ? `${subject} ${demand}, but is ${actual}` : `${subject} ${demand}` };
}

function actualOf(value: unknown, shows: Complaint["shows"], redact: boolean): string {
  if (shows === "absence") return MISSING;
  if (shows === "surplus" || shows === "type") return jsonTypeOf(value);
  return redact ? REDACTED : describeValue(value);
}

/** For a slip in a schema, as `"type": "strng"`. */
export function suggestionFor({ value, path, complaint: { choices = [] } }: Fault): string {
  if (path.join() === "items" && Array.isArray(value) && value.length > 0)
    return '. Use "prefixItems" for a tuple';
  if (value === null && choices.includes("null")) return '. Write "null" in quotes';
  const guess = typeof value === "string" ? didYouMean(value, choices.map(String)) : "";
  return guess && `.${guess}`;
}
