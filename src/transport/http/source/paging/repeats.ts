import { hash } from "node:crypto";

const RECENT = 1024;

/** Finds a cycle of any length in flat memory: a short one at its first repeat, a long one within a few rounds. */
export class Repeats {
  readonly #recent = new Map<string, number>();
  /** Those of pages 1, 2, 4, 8 and so on, one of which lies in any cycle. */
  readonly #landmarks = new Map<string, number>();

  /** Notes what a page had, and gives the number of an earlier page that had the same. */
  earlier(content: string | Buffer, number: number): number | undefined {
    const digest = hash("sha256", content, "base64");
    const found = this.#recent.get(digest) ?? this.#landmarks.get(digest);
    this.#recent.set(digest, number);
    if (this.#recent.size > RECENT) this.#recent.delete(this.#recent.keys().next().value as string);
    if (number >= 2 ** this.#landmarks.size) this.#landmarks.set(digest, number);
    return found;
  }
}
