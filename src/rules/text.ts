import { compilePattern, PatternError } from "../pattern/index.js";
import { type Numeric, parseNumber } from "../value/exact-number.js";
import { countCodePoints } from "../value/text.js";
import { MAX_TEXT_LENGTH } from "./limits.js";
import { Fault, RuleError } from "./rule-error.js";

// Both languages count and order text by code points, where JavaScript goes by UTF-16 units.

export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) - (b.codePointAt(at) ?? -1);
}

/** From 0, and without `end`. */
export function sliceText(text: string, start: number, end: number): string {
  const from = advance(text, 0, start);
  return text.slice(from, advance(text, from, end - Math.max(start, 0)));
}

/** The UTF-16 index that lies `count` code points after `from`. */
export function advance(text: string, from: number, count: number): number {
  if (count >= text.length) return text.length;
  let at = from;
  for (let left = count; left > 0 && at < text.length; left--)
    at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
  return at;
}

/** Turns the result of `indexOf` into a count of code points; -1 stays. */
export function codePointIndex(text: string, index: number): number {
  return index <= 0 ? index : countCodePoints(text.slice(0, index));
}

export function joinText(a: string, b: string): string {
  requireLength(a.length + b.length);
  return a + b;
}

export function replaceText(text: string, from: string, to: string): string {
  if (from === "") return text;
  const parts = text.split(from);
  requireLength(text.length + (parts.length - 1) * (to.length - from.length));
  return parts.join(to);
}

export function requireLength(length: number): void {
  if (length > MAX_TEXT_LENGTH) throw new Fault("it builds a text of more than 32 MiB");
}

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?([eE][+-]?\d{1,9})?$/;

/** Takes `+1`, `007`, `.5` and `1.` too. */
export function numberFromText(text: string): Numeric {
  const match = NUMBER.exec(text);
  if (match === null) throw new Fault("the text is not a number");
  const [, sign, whole = "", fraction, exponent = ""] = match;
  const digits = `${whole.replace(/^0+/, "") || "0"}${fraction ? `.${fraction}` : ""}`;
  return parseNumber(`${sign === "-" ? "-" : ""}${digits}${exponent}`);
}

/** The pattern must be known at load, so that a message cannot choose one that is costly to compile. */
export function matcherOf(source: unknown, offset: number): { test(text: string): boolean } {
  if (typeof source !== "string") throw new RuleError("a regular expression must be a constant text", offset);
  try {
    return compilePattern(source);
  } catch (error) {
    if (!(error instanceof PatternError)) throw error;
    throw new RuleError(`the regular expression cannot be used: ${error.message}`, offset);
  }
}
