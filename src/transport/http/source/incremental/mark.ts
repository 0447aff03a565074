import { decodeJson } from "../../../../codec/json.js";
import { valueAt } from "../../../../document/value-at.js";
import { parseInstant } from "../../../../rules/time.js";
import { compareNumbers, isNumeric, type Numeric, parseNumber } from "../../../../value/exact-number.js";
import type { Limits } from "../../../../value/limits.js";

const DIGITS = /^-?\d+(\.\d+)?$/;
const LONGEST = 64;

/** A value of the incremental field. */
export interface Mark {
  readonly kind: "time" | "number";
  /** As the record had it, which is the form that its server knows. */
  readonly value: string | Numeric;
  /** Its place in the order. For a time, microseconds since 1970. */
  readonly rank: Numeric;
}

/** Undefined for what is neither a time nor a number. */
export function markOf(value: unknown): Mark | undefined {
  if (isNumeric(value)) return markOfNumber(value, value);
  if (typeof value !== "string" || value.length > LONGEST) return undefined;
  if (DIGITS.test(value)) return markOfNumber(value, parseNumber(value));
  try {
    return { kind: "time", value, rank: parseInstant(value) };
  } catch {
    return undefined;
  }
}

/** No counter reaches 1e300, and a server would not take it back. */
function markOfNumber(value: string | Numeric, rank: Numeric): Mark | undefined {
  const text = String(value);
  return DIGITS.test(text) && text.length <= LONGEST ? { kind: "number", value, rank } : undefined;
}

export const markIn = (record: Buffer, keys: readonly string[], limits: Limits): Mark | undefined =>
  markOf(valueAt(decodeJson(record, limits), keys));

export const compareMarks = (a: Mark, b: Mark): number => compareNumbers(a.rank, b.rank);

/** As it is kept: the time, or the number, in quotes if the record had it as text. Empty for no mark. */
export function storedForm(mark: Mark | undefined): string {
  if (mark === undefined) return "";
  return mark.kind === "number" && typeof mark.value === "string" ? `"${mark.value}"` : String(mark.value);
}

export const fromStoredForm = (text: string): Mark | undefined =>
  markOf(DIGITS.test(text) ? parseNumber(text) : text.replace(/^"(.*)"$/, "$1"));
