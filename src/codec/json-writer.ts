import { isUtf8 } from "node:buffer";
import { stringifyJson } from "../value/stringify.js";
import * as characters from "./json-characters.js";

// As its own constants, V8 compiles them into the loops.
const { BACKSLASH, QUOTE, SPACE, ZERO } = characters;
const [SMALLEST_SLAB, LARGEST_SLAB] = [1024, 128 * 1024];
const FIRST_BEYOND_ASCII = 0x80;
const BILLION = 1e9;

const [SIZE_SHIFT, IS_CONTROL, IS_BEYOND_ASCII] = [16, 1 << 20, 1 << 21];
/** For each byte of a string: the one or two bytes to write, how many they are, and what is odd about it. */
const ESCAPES = Int32Array.from({ length: 256 }, (_, byte) => {
  if (byte === QUOTE || byte === BACKSLASH) return BACKSLASH | (byte << 8) | (2 << SIZE_SHIFT);
  return (
    byte | (1 << SIZE_SHIFT) | (byte < SPACE ? IS_CONTROL : byte >= FIRST_BEYOND_ASCII ? IS_BEYOND_ASCII : 0)
  );
});

/**
 * Writes JSON straight to UTF-8, byte for byte as `JSON.stringify` would, in a fraction of its time.
 * Texts lie one after another in a slab, so that each costs no allocation of its own.
 */
export class JsonWriter {
  #slab = Buffer.alloc(0);
  #view = new DataView(this.#slab.buffer);
  #start = 0;
  #at = 0;

  /** Gives the text, which nothing will overwrite, and starts the next. */
  take(): Buffer {
    const text = this.#slab.subarray(this.#start, this.#at);
    this.#start = this.#at;
    if (this.#slab.length > LARGEST_SLAB) this.#moveTo(Buffer.alloc(0));
    return text;
  }

  /** Gives the text only until the next write, which takes its place. */
  lend(): Buffer {
    const text = this.#slab.subarray(this.#start, this.#at);
    this.#at = this.#start;
    return text;
  }

  raw(bytes: Uint8Array): this {
    this.#reserve(bytes.length).set(bytes, this.#at);
    this.#at += bytes.length;
    return this;
  }

  /** As `raw`, for a few ASCII characters. */
  ascii(text: string): this {
    const slab = this.#reserve(text.length);
    let at = this.#at;
    for (let index = 0; index < text.length; index++) slab[at++] = text.charCodeAt(index);
    this.#at = at;
    return this;
  }

  value(value: unknown): this {
    if (typeof value === "string") return this.#string(value);
    if (value === null) return this.ascii("null");
    if (typeof value !== "number" || !Number.isSafeInteger(value) || value < 0) return this.#plainly(value);
    if (value < BILLION) return this.digits(value, 1);
    return this.digits(Math.floor(value / BILLION), 1).digits(value % BILLION, 9);
  }

  /** An object's members without the braces. */
  members(object: object): this {
    let separator = "";
    for (const key in object) {
      const member = (object as Record<string, unknown>)[key];
      if (member === undefined) continue;
      this.ascii(separator).#string(key).ascii(":").value(member);
      separator = ",";
    }
    return this;
  }

  /** A whole number below a billion, with zeros before it up to `width`. */
  digits(number: number, width: number): this {
    let size = 1;
    for (let bound = 10; bound <= number || size < width; bound *= 10) size++;
    const slab = this.#reserve(size);
    for (let at = this.#at + size - 1, rest = number | 0; at >= this.#at; at--, rest = (rest / 10) | 0)
      slab[at] = ZERO + (rest % 10);
    this.#at += size;
    return this;
  }

  /** Writes the bytes as a string. If they are not UTF-8, it writes nothing and gives false. */
  text(bytes: Buffer): boolean {
    const { length } = bytes;
    const slab = this.#reserve(2 * length + 2);
    let at = this.#at;
    let met = 0;
    slab[at++] = QUOTE;
    // It has no branch, since no processor can predict where the quotes of a JSON payload are.
    for (let index = 0, view = this.#view; index < length; index++) {
      const escaped = ESCAPES[bytes[index] as number] as number;
      view.setUint16(at, escaped, true);
      at = (at + ((escaped >> SIZE_SHIFT) & 3)) | 0;
      met |= escaped;
    }
    slab[at++] = QUOTE;
    if (met & IS_BEYOND_ASCII && !isUtf8(bytes)) return false;
    if (met & IS_CONTROL) this.#plainly(bytes.toString());
    else this.#at = at;
    return true;
  }

  #string(text: string): this {
    const { length } = text;
    const slab = this.#reserve(2 * length + 2);
    let at = this.#at;
    slab[at++] = QUOTE;
    for (let index = 0; index < length; index++) {
      const code = text.charCodeAt(index);
      if (code < SPACE || code >= FIRST_BEYOND_ASCII) return this.#plainly(text);
      if (code === QUOTE || code === BACKSLASH) slab[at++] = BACKSLASH;
      slab[at++] = code;
    }
    slab[at++] = QUOTE;
    this.#at = at;
    return this;
  }

  #plainly(value: unknown): this {
    const json = stringifyJson(value);
    const size = Buffer.byteLength(json);
    this.#reserve(size).write(json, this.#at, size);
    this.#at += size;
    return this;
  }

  #reserve(size: number): Buffer {
    if (this.#at + size > this.#slab.length) this.#grow(size);
    return this.#slab;
  }

  #grow(size: number): void {
    const usual = Math.min(LARGEST_SLAB, Math.max(SMALLEST_SLAB, 2 * this.#slab.length));
    this.#moveTo(Buffer.allocUnsafeSlow(Math.max(usual, 2 * (this.#at - this.#start) + size)));
  }

  #moveTo(slab: Buffer<ArrayBuffer>): void {
    this.#at = this.#slab.copy(slab, 0, this.#start, this.#at);
    this.#start = 0;
    this.#slab = slab;
    this.#view = new DataView(slab.buffer);
  }
}
