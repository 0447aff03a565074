import { isUtf8 } from "node:buffer";
import type { Limits } from "../value/limits.js";
import { malformed, overLimit, Undecodable } from "./undecodable.js";

/** A null or a default takes no bytes, so a message's size alone does not bound the values made of it. */
const FREE_VALUES = 65_536;
const VALUES_PER_BYTE = 64;
const MOST_VALUES = 2 ** 24;
const MAX_VARINT_BYTES = 10;

export type ReadValue = (cursor: Cursor) => unknown;

/** A place in Avro or Protobuf bytes. Each method throws an `Undecodable`, which never quotes them. */
export class Cursor {
  readonly bytes: Buffer;
  at: number;
  /** Where the part that is being read ends. */
  end: number;
  readonly #format: string;
  readonly #maxDepth: number;
  #depth = 0;
  #budget: number;
  #values = 0;

  constructor(format: string, bytes: Buffer, start: number, maxDepth: number) {
    this.bytes = bytes;
    this.at = start;
    this.end = bytes.length;
    this.#format = format;
    this.#maxDepth = maxDepth;
    this.#budget = Math.min(MOST_VALUES, FREE_VALUES + VALUES_PER_BYTE * bytes.length);
  }

  fail(cause: string, at = this.at): never {
    throw malformed(this.#format, `${cause} at byte ${at}`);
  }

  /** Steps over `length` bytes, and gives the place where they start. */
  skip(length: number | bigint): number {
    const start = this.at;
    if (length < 0) this.fail("a length is negative");
    if (length > this.end - start) this.fail(`a value of ${length} bytes has only ${this.end - start} left`);
    this.at += length as number;
    return start;
  }

  take(length: number | bigint): Buffer {
    return this.bytes.subarray(this.skip(length), this.at);
  }

  text(length: number | bigint): string {
    const start = this.skip(length);
    const text = this.bytes.toString("utf8", start, this.at);
    const isBroken = text.includes("\ufffd") && !isUtf8(this.bytes.subarray(start, this.at));
    return isBroken ? this.fail("a string is not UTF-8", start) : text;
  }

  /** Unsigned, of up to 64 bits. A bigint only where a number would not be exact. */
  varint(): number | bigint {
    const start = this.at;
    let sum = 0;
    for (let weight = 1, byte = 0x80; byte >= 0x80; weight *= 0x80) {
      if (this.at >= this.end) this.fail("the bytes end inside a value");
      byte = this.bytes[this.at++] as number;
      if (this.at - start === MAX_VARINT_BYTES && byte > 1) this.fail("a number is past 64 bits", start);
      sum += (byte & 0x7f) * weight;
    }
    if (sum <= Number.MAX_SAFE_INTEGER) return sum;
    let exact = 0n;
    for (let at = this.at - 1; at >= start; at--)
      exact = (exact << 7n) | BigInt((this.bytes[at] as number) & 0x7f);
    return exact;
  }

  zigzag(): number | bigint {
    // Most are one byte: a length, a count or a branch.
    const first = this.at < this.end ? (this.bytes[this.at] as number) : 0x80;
    if (first < 0x80) {
      this.at++;
      return (first >> 1) ^ -(first & 1);
    }
    const folded = this.varint();
    if (typeof folded === "bigint") return (folded >> 1n) ^ -(folded & 1n);
    return folded % 2 === 0 ? folded / 2 : -(folded + 1) / 2;
  }

  /** Counts a record, a list or a map, and the values that it holds. */
  enter(values: number): void {
    if (++this.#depth > this.#maxDepth)
      throw overLimit(`at most ${this.#maxDepth} levels of nesting`, "more");
    this.count(values);
  }

  leave(): void {
    this.#depth--;
  }

  count(values: number): void {
    this.#values += values;
    if (this.#values > this.#budget) throw overLimit(`at most ${this.#budget} values`, "more");
  }

  /** Refuses a count that the message cannot hold, before anything is made for it. */
  expect(items: number | bigint): number {
    if (items > this.#budget) this.fail(`a list claims ${items} items`);
    this.count(items as number);
    return items as number;
  }
}

/** The one value that the bytes from `start` on hold, or an `Undecodable`. */
export function decodeWhole(
  format: string,
  read: ReadValue,
  bytes: Buffer,
  start: number,
  limits: Limits,
): unknown {
  if (bytes.length > limits.maxBytes)
    return overLimit(`at most ${limits.maxBytes} bytes`, `${bytes.length} bytes`);
  const cursor = new Cursor(format, bytes, start, limits.maxDepth);
  try {
    const value = read(cursor);
    return cursor.at === bytes.length ? value : cursor.fail("more bytes follow the record's end");
  } catch (error) {
    if (error instanceof Undecodable) return error;
    throw error;
  }
}
