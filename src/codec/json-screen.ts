import { parseNumber } from "../value/exact-number.js";
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  isDigit,
  isExponentMark,
  isSpace,
  MINUS,
  OPEN_ARRAY,
  OPEN_OBJECT,
  PLUS,
  POINT,
  QUOTE,
} from "./json-characters.js";

// A double loses something only of a number with 16 digits or a three-digit exponent. The first pattern is
// spelt out because V8 then skips several characters at a step, which it does not do for `{16}`.
const MANY_DIGITS = new RegExp("[\\d.]".repeat(16), "g");
const LONG_EXPONENT = /\d[eE][-+]?\d\d\d+[\s,\]}]/g;

/**
 * Whether `JSON.parse` is likely to accept the text, and sure to read it exactly and within the depth limit.
 * A wrong "no" only costs time, so this does not trouble to tell JSON inside a string from the real thing.
 */
export function suitsNativeParser(text: string, maxDepth: number): boolean {
  return (
    isBracketed(text) &&
    !nestsDeeper(text, maxDepth) &&
    numbersSurvive(text, MANY_DIGITS) &&
    numbersSurvive(text, LONG_EXPONENT)
  );
}

/** Most text that is cut short, or is not JSON at all, fails here and is spared the cost of an exception. */
function isBracketed(text: string): boolean {
  let first = 0;
  let last = text.length - 1;
  while (first < last && isSpace(text.charCodeAt(first))) first++;
  while (first < last && isSpace(text.charCodeAt(last))) last--;
  if (text.charCodeAt(first) === OPEN_OBJECT) return text.charCodeAt(last) === CLOSE_OBJECT;
  return text.charCodeAt(first) === OPEN_ARRAY && text.charCodeAt(last) === CLOSE_ARRAY;
}

function nestsDeeper(text: string, maxDepth: number): boolean {
  // Each level takes two characters, and `JSON.parse` refuses a text that leaves one open.
  if (text.length <= 2 * maxDepth || count(text, "{", maxDepth) + count(text, "[", maxDepth) <= maxDepth)
    return false;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      for (at++; at < text.length && text.charCodeAt(at) !== QUOTE; at++) {
        if (text.charCodeAt(at) === BACKSLASH) at++;
      }
    } else if (code === CLOSE_OBJECT || code === CLOSE_ARRAY) depth--;
    else if ((code === OPEN_OBJECT || code === OPEN_ARRAY) && ++depth > maxDepth) return true;
  }
  return false;
}

/** Stops once past `enough`. */
function count(text: string, character: string, enough: number): number {
  let found = 0;
  for (let at = text.indexOf(character); at >= 0 && found <= enough; at = text.indexOf(character, at + 1))
    found++;
  return found;
}

function numbersSurvive(text: string, suspect: RegExp): boolean {
  suspect.lastIndex = 0;
  while (suspect.test(text)) {
    let start = suspect.lastIndex - 1;
    let end = start;
    while (isInNumber(text.charCodeAt(start - 1))) start--;
    while (isInNumber(text.charCodeAt(end))) end++;
    if (standsAsValue(text, start, end) && typeof parseNumber(text.slice(start, end)) !== "number")
      return false;
    suspect.lastIndex = end;
  }
  return true;
}

function isInNumber(code: number): boolean {
  return isDigit(code) || code === POINT || code === MINUS || code === PLUS || isExponentMark(code);
}

/** Digits in an id or a UUID have a quote or a letter beside them. */
function standsAsValue(text: string, start: number, end: number): boolean {
  const before = text.charCodeAt(start - 1);
  const after = text.charCodeAt(end);
  return (
    (before === COLON || before === COMMA || before === OPEN_ARRAY || isSpace(before)) &&
    (after === COMMA || after === CLOSE_OBJECT || after === CLOSE_ARRAY || isSpace(after))
  );
}
