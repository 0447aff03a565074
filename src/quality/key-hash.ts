import { stringifyJson } from "../value/stringify.js";

const TEXT = 1;
const INTEGER = 2;
const OTHER = 3;
const WORD = 2 ** 32;

/** 64 bits for the values of a key, kept as two small integers so that hashing allocates nothing. */
export class KeyHash {
  high = 0;
  low = 0;

  reset(): void {
    this.high = 0x243f6a88;
    this.low = 0x13198a2e;
  }

  add(value: unknown): void {
    if (typeof value === "string") this.#addText(TEXT, value);
    else if (typeof value === "number" && Number.isSafeInteger(value)) {
      this.#mix(INTEGER);
      this.#mix(value | 0);
      this.#mix(Math.floor(value / WORD));
      // Ids past 2^53 differ only in digits that a double would lose.
    } else this.#addText(OTHER, stringifyJson(value));
  }

  #addText(kind: number, text: string): void {
    this.#mix(kind);
    this.#mix(text.length);
    for (let at = 0; at < text.length; at++) this.#mix(text.charCodeAt(at));
  }

  #mix(word: number): void {
    const high = Math.imul(this.high ^ word, 0x9e3779b1);
    const low = Math.imul(this.low + word, 0x85ebca6b);
    this.high = high ^ (high >>> 15);
    this.low = ((low ^ (low >>> 13)) + this.high) | 0;
  }
}
