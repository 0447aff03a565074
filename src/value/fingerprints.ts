import { createHash } from "node:crypto";
import { isNumeric, toDecimal } from "./exact-number.js";
import { type Container, isContainer } from "./json-object.js";

/** Longer text is hashed: V8 files a very long key under its length alone, which makes a Map quadratic. */
const MAX_LENGTH = 512;

/** Gives equal JSON values the same short text, and unequal ones different texts, in linear time. */
export class Fingerprints {
  readonly #known = new Map<unknown, string>();

  of(value: unknown): string {
    if (isContainer(value) && !this.#known.has(value)) this.#learn(value);
    return this.#ofMember(value);
  }

  /** Innermost first, on a stack of our own, since a value may nest deeper than calls can. */
  #learn(root: Container): void {
    const pending = [{ container: root, opened: false }];
    for (let top = pending.at(-1); top !== undefined; top = pending.at(-1)) {
      const { container } = top;
      if (top.opened) this.#known.set(container, shorten(this.#spell(container)));
      if (this.#known.has(container)) {
        pending.pop();
        continue;
      }
      top.opened = true;
      // Until it is finished it is known by identity, so a value that holds itself is entered once.
      this.#identify(container);
      for (const member of Object.values(container)) {
        if (isContainer(member) && !this.#known.has(member))
          pending.push({ container: member, opened: false });
      }
    }
  }

  #spell(container: Container): string {
    if (Array.isArray(container)) return `[${container.map((item) => this.#ofMember(item)).join()}]`;
    const keys = Object.keys(container).sort();
    return `{${keys.map((key) => this.#ofMember(key) + this.#ofMember(container[key])).join()}}`;
  }

  #ofMember(value: unknown): string {
    if (typeof value === "string") return shorten(`s${value.length}:${value}`);
    if (value === null || typeof value === "boolean") return String(value);
    if (!isNumeric(value)) return this.#known.get(value) ?? this.#identify(value);
    const { sign, digits, exponent } = toDecimal(value);
    return shorten(`${sign < 0 ? "-" : "+"}${digits}e${exponent}`);
  }

  #identify(value: unknown): string {
    const identity = `@${this.#known.size}`;
    this.#known.set(value, identity);
    return identity;
  }
}

function shorten(text: string): string {
  return text.length <= MAX_LENGTH
    ? text
    : `#${createHash("sha256").update(text, "utf16le").digest("base64")}`;
}
