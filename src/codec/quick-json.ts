import { parseNumber } from "../value/exact-number.js";
import type { Limits } from "../value/limits.js";
import * as characters from "./json-characters.js";
import { type KnownKey, KnownKeys } from "./known-keys.js";

// V8 compiles a module's own constants into the code, and looks an imported one up at each use.
const {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  MINUS,
  OPEN_ARRAY,
  OPEN_OBJECT,
  POINT,
  QUOTE,
  SPACE,
  ZERO,
  isExponentMark,
  isSpace,
} = characters;
const isDigit = (byte: number): boolean => byte >= ZERO && byte <= ZERO + 9;

const MAX_BYTES = 64 * 1024;
const MAX_DEPTH = 32;
/** `JSON.parse` is quicker over a long string. */
const LONGEST_PLAIN_STRING = 1024;
/** A double holds this many digits and their power of ten exactly, so that one division rounds rightly. */
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?/y;
const WORDS = new Map(
  [true, false, null].map((value) => [`${value}`.charCodeAt(0), { word: `${value}`, value }]),
);
/** 1 for a byte that stands for itself in a string. */
const IS_PLAIN = Uint8Array.from({ length: 256 }, (_, byte) =>
  Number(byte >= SPACE && byte < 0x80 && byte !== QUOTE && byte !== BACKSLASH),
);
/** Past this many keys, V8 turns an object into a slow table, unless another object has that layout already. */
const WIDE = 16;
/** Giving up wastes the work so far. If more than one message in five ends so, the next ones are not tried. */
const [FULL_CREDIT, COST_OF_GIVING_UP, RESTING_MESSAGES] = [64, 4, 2000];

/**
 * Reads ordinary JSON in a half to three quarters of `decodeJson`'s time. A route's messages repeat their keys, so it
 * guesses each key from the one before, and only compares bytes. It reports no fault: for anything that is
 * wrong or rare it gives undefined, and `decodeJson` decides.
 */
export class QuickJson {
  readonly #maxBytes: number;
  readonly #maxDepth: number;
  #keys = new KnownKeys();
  #credit = FULL_CREDIT;
  #resting = 0;
  /** The message with one character for each byte, from which ASCII strings are cut. */
  #text = "";
  #at = 0;

  constructor({ maxBytes, maxDepth }: Limits) {
    this.#maxBytes = Math.min(MAX_BYTES, maxBytes);
    this.#maxDepth = Math.min(MAX_DEPTH, maxDepth);
  }

  read(bytes: Buffer): unknown {
    if (bytes.length > this.#maxBytes) return undefined;
    if (this.#resting > 0) {
      this.#resting--;
      return undefined;
    }
    this.#text = bytes.toString("latin1");
    this.#at = 0;
    const value = this.#value(bytes, this.#keys.root, 0);
    if (value === undefined || this.#peek(bytes) >= 0) return this.#giveUp();
    if (this.#credit < FULL_CREDIT) this.#credit++;
    return value;
  }

  #giveUp(): undefined {
    this.#credit -= COST_OF_GIVING_UP;
    if (this.#credit >= 0) return;
    this.#credit = FULL_CREDIT;
    this.#resting = RESTING_MESSAGES;
    // Keys that never come again may have taken all the room.
    this.#keys = new KnownKeys();
  }

  /** Steps over white space, and gives the next byte; -1 at the end. */
  #peek(bytes: Buffer): number {
    const byte = this.#at < bytes.length ? (bytes[this.#at] as number) : -1;
    return byte > SPACE ? byte : this.#peekPastSpace(bytes);
  }

  #peekPastSpace(bytes: Buffer): number {
    while (this.#at < bytes.length && isSpace(bytes[this.#at] as number)) this.#at++;
    return this.#at < bytes.length ? (bytes[this.#at] as number) : -1;
  }

  #take(bytes: Buffer, byte: number): boolean {
    if (this.#peek(bytes) !== byte) return false;
    this.#at++;
    return true;
  }

  #value(bytes: Buffer, place: KnownKey, depth: number): unknown {
    const first = this.#peek(bytes);
    if (first === QUOTE) return this.#string(bytes);
    if (isDigit(first) || first === MINUS) return this.#number(bytes);
    if (first !== OPEN_OBJECT && first !== OPEN_ARRAY) return this.#word(first);
    if (depth >= this.#maxDepth) return undefined;
    this.#at++;
    return first === OPEN_OBJECT
      ? this.#object(bytes, place, depth + 1)
      : this.#array(bytes, place, depth + 1);
  }

  #object(bytes: Buffer, place: KnownKey, depth: number): unknown {
    const object: Record<string, unknown> = {};
    if (this.#take(bytes, CLOSE_OBJECT)) return object;
    let previous: KnownKey | undefined;
    let size = 0;
    do {
      const key = this.#key(bytes, place, previous);
      if (key === undefined || !this.#take(bytes, COLON)) return undefined;
      const value = this.#value(bytes, key, depth);
      if (value === undefined) return undefined;
      object[key.name] = value;
      previous = key;
      size++;
    } while (this.#take(bytes, COMMA));
    if (size > WIDE) place.sample ??= Object.fromEntries(Object.keys(object).map((name) => [name, null]));
    return this.#take(bytes, CLOSE_OBJECT) ? object : undefined;
  }

  #array(bytes: Buffer, place: KnownKey, depth: number): unknown {
    const items: unknown[] = [];
    if (this.#take(bytes, CLOSE_ARRAY)) return items;
    do {
      const item = this.#value(bytes, place, depth);
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.#take(bytes, COMMA));
    return this.#take(bytes, CLOSE_ARRAY) ? items : undefined;
  }

  #key(bytes: Buffer, place: KnownKey, previous: KnownKey | undefined): KnownKey | undefined {
    if (this.#peek(bytes) !== QUOTE) return undefined;
    const guess = previous ? previous.next : place.first;
    if (guess !== undefined && holdsAt(bytes, this.#at, guess.bytes)) {
      this.#at += guess.bytes.length;
      return guess;
    }
    const end = endOfPlain(bytes, this.#at + 1);
    if (bytes[end] !== QUOTE) return undefined;
    const key = this.#keys.memberOf(place, this.#text.slice(this.#at + 1, end));
    this.#at = end + 1;
    if (previous) previous.next = key;
    else place.first = key;
    return key;
  }

  #string(bytes: Buffer): string | undefined {
    const start = this.#at;
    let end = endOfPlain(bytes, start + 1);
    this.#at = end + 1;
    if (bytes[end] === QUOTE) return this.#text.slice(start + 1, end);
    if (end - start > LONGEST_PLAIN_STRING) return undefined;
    while (end < bytes.length && bytes[end] !== QUOTE) end += bytes[end] === BACKSLASH ? 2 : 1;
    this.#at = end + 1;
    return parseString(bytes.toString("utf8", start, end + 1));
  }

  #number(bytes: Buffer): number | undefined {
    const isNegative = bytes[this.#at] === MINUS;
    const start = isNegative ? this.#at + 1 : this.#at;
    let at = start;
    let point = -1;
    let digits = 0;
    for (; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (isDigit(byte)) digits = digits * 10 + (byte - ZERO);
      else if (byte === POINT && point < 0) point = at;
      else break;
    }
    const whole = (point < 0 ? at : point) - start;
    const decimals = point < 0 ? 0 : at - point - 1;
    if (whole === 0 || (whole > 1 && bytes[start] === ZERO) || (point >= 0 && decimals === 0))
      return undefined;
    if (whole + decimals > EXACT_DIGITS || isExponentMark(bytes[at] ?? 0)) return this.#longNumber();
    this.#at = at;
    const size = decimals === 0 ? digits : digits / (POWERS_OF_TEN[decimals] as number);
    return isNegative ? -size : size;
  }

  #longNumber(): number | undefined {
    NUMBER.lastIndex = this.#at;
    const [text = ""] = NUMBER.exec(this.#text) ?? [];
    this.#at += text.length;
    const number = parseNumber(text);
    return typeof number === "number" ? number : undefined;
  }

  #word(first: number): boolean | null | undefined {
    const known = WORDS.get(first);
    if (known === undefined || !this.#text.startsWith(known.word, this.#at)) return undefined;
    this.#at += known.word.length;
    return known.value;
  }
}

function holdsAt(bytes: Buffer, at: number, wanted: Uint8Array): boolean {
  const { length } = wanted;
  if (at + length > bytes.length) return false;
  for (let index = 1; index < length; index++) if (bytes[at + index] !== wanted[index]) return false;
  return true;
}

function endOfPlain(bytes: Buffer, start: number): number {
  const limit = Math.min(bytes.length, start + LONGEST_PLAIN_STRING);
  let end = start;
  while (end < limit && IS_PLAIN[bytes[end] as number] === 1) end++;
  return end;
}

function parseString(quoted: string): string | undefined {
  // Decoding turns each byte that is not UTF-8 into this.
  if (quoted.includes("\ufffd")) return undefined;
  try {
    return JSON.parse(quoted);
  } catch {
    return undefined;
  }
}
