import type { Page } from "./pages.js";

const NO_PAGE: Page = { definitions: new Uint32Array(), repetitions: new Uint32Array(), values: [] };

/** One column of a row group, an entry at a time, with its values as they are stored. It holds one page decoded. */
export class Column {
  readonly #pages: Iterator<Page>;
  #page = NO_PAGE;
  #entry = 0;
  #value = 0;

  constructor(pages: Iterator<Page>) {
    this.#pages = pages;
  }

  /** How many of the optional and repeated fields on the way to the next entry are there. */
  get definition(): number {
    this.#expectEntry();
    return this.#page.definitions[this.#entry] as number;
  }

  /** The depth of the list that the next entry continues; 0 if it starts a row. */
  get repetition(): number {
    return this.hasEntry() ? (this.#page.repetitions[this.#entry] as number) : 0;
  }

  take(): unknown {
    this.skip();
    const value = this.#page.values[this.#value++];
    if (value === undefined) throw new Error("a page lacks a value");
    return value;
  }

  /** Passes an entry that has no value. */
  skip(): void {
    this.#expectEntry();
    this.#entry++;
  }

  hasEntry(): boolean {
    while (this.#entry >= this.#page.definitions.length) {
      const { done, value } = this.#pages.next();
      if (done) return false;
      [this.#page, this.#entry, this.#value] = [value, 0, 0];
    }
    return true;
  }

  #expectEntry(): void {
    if (!this.hasEntry()) throw new Error("a column has fewer rows than its group");
  }
}
