import { decodeJson, Undecodable } from "../../../codec/json.js";
import {
  BACKSLASH,
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  COLON,
  COMMA,
  isSpace,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from "../../../codec/json-characters.js";
import { WeirError } from "../../../errors/weir-error.js";
import { DEFAULT_LIMITS } from "../../../value/limits.js";

/** Each takes memory of its own, so a page of tiny ones must not pass for small. */
const MOST_PARTS = 1_000_000;

/**
 * A stretch of an answer that holds one JSON value. Only the levels that are asked for are read, so a record keeps
 * its bytes, and a fault inside one is left for the route to dead-letter.
 */
export class JsonPart {
  readonly whole: Buffer;
  readonly start: number;
  readonly end: number;
  #parts: JsonPart[] | Map<string, JsonPart> | undefined;

  constructor(whole: Buffer, start: number, end = endOfValue(whole, start)) {
    this.whole = whole;
    this.start = start;
    this.end = end;
  }

  get bytes(): Buffer {
    return this.whole.subarray(this.start, this.end);
  }

  get isList(): boolean {
    return this.whole[this.start] === OPEN_ARRAY;
  }

  get isObject(): boolean {
    return this.whole[this.start] === OPEN_OBJECT;
  }

  /** Undefined for a list, an object, or what is not JSON. */
  get scalar(): unknown {
    const value = this.isList || this.isObject ? undefined : decodeJson(this.bytes, DEFAULT_LIMITS);
    return value instanceof Undecodable ? undefined : value;
  }

  /** None unless it is a list. */
  get items(): readonly JsonPart[] {
    if (!this.isList) return [];
    if (this.#parts === undefined) {
      const items: JsonPart[] = [];
      this.#walk(CLOSE_ARRAY, (at) => {
        const item = new JsonPart(this.whole, at);
        refuseTooMany(items.push(item));
        return item.end;
      });
      this.#parts = items;
    }
    return this.#parts as JsonPart[];
  }

  /** None unless it is an object. */
  get members(): ReadonlyMap<string, JsonPart> {
    if (!this.isObject) return new Map();
    if (this.#parts === undefined) {
      const members = new Map<string, JsonPart>();
      this.#walk(CLOSE_OBJECT, (at) => {
        const key = new JsonPart(this.whole, at);
        const name = key.scalar;
        if (typeof name !== "string") throw notJson("a key in double quotes", at);
        const colon = afterSpace(this.whole, key.end);
        if (this.whole[colon] !== COLON) throw notJson('":"', colon);
        const member = new JsonPart(this.whole, afterSpace(this.whole, colon + 1));
        refuseTooMany(members.set(name, member).size);
        return member.end;
      });
      this.#parts = members;
    }
    return this.#parts as Map<string, JsonPart>;
  }

  child(step: string | number): JsonPart | undefined {
    return typeof step === "string" ? this.members.get(step) : this.items.at(step);
  }

  #walk(closer: number, readPart: (at: number) => number): void {
    const { whole } = this;
    let at = afterSpace(whole, this.start + 1);
    if (whole[at] === closer) return;
    for (at = afterSpace(whole, readPart(at)); whole[at] === COMMA; )
      at = afterSpace(whole, readPart(afterSpace(whole, at + 1)));
    if (whole[at] !== closer) throw notJson(`"," or "${String.fromCharCode(closer)}"`, at);
  }
}

export function afterSpace(bytes: Buffer, from: number): number {
  let at = from;
  while (isSpace(bytes[at] as number)) at++;
  return at;
}

export function refuseTooMany(count: number): void {
  if (count > MOST_PARTS)
    throw new WeirError(
      "invalid_input",
      `the answer has more than ${MOST_PARTS} records or keys in one place`,
    );
}

export const notJson = (expected: string, at: number): WeirError =>
  new WeirError("invalid_input", `the answer is not JSON: expected ${expected} at byte ${at}`);

/** Retryable, since a connection that is closed early can look like a whole answer. */
export const cutShort = (): WeirError =>
  new WeirError("unavailable", "the answer ends in the middle of its JSON");

function endOfValue(bytes: Buffer, start: number): number {
  const { length } = bytes;
  for (let at = start, depth = 0; at < length; at++) {
    const byte = bytes[at] as number;
    if (byte === QUOTE) {
      for (at++; at < length && bytes[at] !== QUOTE; at++) if (bytes[at] === BACKSLASH) at++;
      if (depth === 0 && at < length) return at + 1;
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) depth++;
    else if (depth > 0) {
      if ((byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) && --depth === 0) return at + 1;
    } else if (byte === COMMA || byte === CLOSE_ARRAY || byte === CLOSE_OBJECT || isSpace(byte)) {
      if (at === start) throw notJson("a value", at);
      return at;
    }
  }
  throw cutShort();
}
