import { hasOversizedExponent, MAX_EXPONENT_DIGITS, parseNumber } from "../value/exact-number.js";
import {
  BACKSLASH,
  BYTE_ORDER_MARK,
  isDigit,
  isExponentMark,
  isSpace,
  MINUS,
  PLUS,
  POINT,
  QUOTE,
  SPACE,
  ZERO,
} from "./json-characters.js";
import { malformed, overLimit, type Undecodable } from "./undecodable.js";

export const END = -1;

const ESCAPE = /^\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/;
const LONGEST_ESCAPE = "\\u0000".length;
const NOT_FINITE = /^-?(?:NaN|Infinity)/;
const WORDS = [
  ["true", true],
  ["false", false],
  ["null", null],
] as const;

/** Reads JSON's strings, numbers and words, and says where in the text something is wrong. */
export class JsonScanner {
  readonly #text: string;
  #at: number;

  constructor(text: string) {
    this.#text = text;
    this.#at = text.charCodeAt(0) === BYTE_ORDER_MARK ? 1 : 0;
  }

  /** Skips white space, and gives the code of what follows without taking it. */
  peek(): number {
    while (isSpace(this.#code())) this.#at++;
    return this.#code();
  }

  /** Takes the next character that is not white space, if it is this one. */
  take(code: number): boolean {
    if (this.peek() !== code) return false;
    this.#at++;
    return true;
  }

  scalar(): unknown {
    const code = this.peek();
    if (code === QUOTE) return this.string();
    if (code === MINUS || isDigit(code)) return this.#number();
    for (const [word, value] of WORDS) {
      if (!this.#text.startsWith(word, this.#at)) continue;
      this.#at += word.length;
      return value;
    }
    return this.#notANumber(this.#at) ?? this.expected("a value");
  }

  /** From an opening quote. */
  string(): string | Undecodable {
    const text = this.#text;
    const start = this.#at;
    let escaped = false;
    for (let at = start + 1; at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code === QUOTE) {
        this.#at = at + 1;
        return escaped ? (JSON.parse(text.slice(start, at + 1)) as string) : text.slice(start + 1, at);
      }
      if (code < SPACE) return this.fault("an unescaped control character in a string", at);
      if (code !== BACKSLASH) continue;
      if (!ESCAPE.test(text.slice(at, at + LONGEST_ESCAPE))) return this.fault("an invalid escape", at);
      escaped = true;
      at++;
    }
    return this.fault("a string that is never closed", start);
  }

  expected(what: string): Undecodable {
    return this.fault(this.#code() === END ? `an early end: expected ${what}` : `expected ${what}`);
  }

  fault(cause: string, at = this.#at): Undecodable {
    return malformed("JSON", `${cause} at byte ${Buffer.byteLength(this.#text.slice(0, at))}`);
  }

  #number(): unknown {
    const start = this.#at;
    if (this.#code() === MINUS) this.#at++;
    if (this.#code() === ZERO) {
      this.#at++;
      if (isDigit(this.#code())) return this.fault("a number with a leading zero", start);
    } else if (!this.#digits()) return this.#notANumber(start) ?? this.expected("a digit");
    if (this.#code() === POINT) {
      this.#at++;
      if (!this.#digits()) return this.expected("a digit");
    }
    if (isExponentMark(this.#code())) {
      this.#at++;
      if (this.#code() === MINUS || this.#code() === PLUS) this.#at++;
      if (!this.#digits()) return this.expected("a digit");
    }
    const number = parseNumber(this.#text.slice(start, this.#at));
    if (!hasOversizedExponent(number)) return number;
    return overLimit(`exponents of at most ${MAX_EXPONENT_DIGITS} digits`, "a longer one");
  }

  #digits(): boolean {
    const start = this.#at;
    while (isDigit(this.#code())) this.#at++;
    return this.#at > start;
  }

  /** Python writes these unless told not to, so they get a cause of their own. */
  #notANumber(at: number): Undecodable | undefined {
    return NOT_FINITE.test(this.#text.slice(at)) ? this.fault("a number that is not finite", at) : undefined;
  }

  #code(): number {
    return this.#at < this.#text.length ? this.#text.charCodeAt(this.#at) : END;
  }
}
