// Everything about a message follows from its number, so whoever reads one back can check every byte of it.

const VIOLATES_EVERY = 37;
const MALFORMED_EVERY = 211;
const NUMBER = /^\{"n":(\d+),/;

export const CONTRACT = {
  name: "numbered",
  version: "1.0.0",
  fields: { n: "integer", amount: "number", note: "string" },
};

export class Numbering {
  #padding;

  /** A lane is a stream whose order must be kept: a partition, or a key. */
  constructor({ lanes, bytes }) {
    this.lanes = lanes;
    this.#padding = "x".repeat(Math.max(0, bytes - 30));
  }

  laneOf(number) {
    return number % this.lanes;
  }

  /** Why the message must be dead-lettered, or undefined if it must be forwarded. */
  reasonOf(number) {
    if (number % MALFORMED_EVERY === MALFORMED_EVERY - 1) return "malformed";
    return number % VIOLATES_EVERY === VIOLATES_EVERY - 1 ? "violation" : undefined;
  }

  textOf(number) {
    const reason = this.reasonOf(number);
    const text = `{"n":${number},"amount":${reason === "violation" ? '"5"' : "5"},"note":"${this.#padding}"}`;
    return reason === "malformed" ? text.slice(0, -1) : text;
  }

  /** Undefined unless the text is that of a message, byte for byte. */
  numberOf(text) {
    const number = Number(NUMBER.exec(text)?.[1]);
    return Number.isSafeInteger(number) && text === this.textOf(number) ? number : undefined;
  }
}
