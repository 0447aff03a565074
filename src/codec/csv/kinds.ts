import { type CellType, TEXT } from "./cell-type.js";
import { spellingOf } from "./dates.js";
import { numberWith, WHOLE_NUMBER } from "./numbers.js";

/** The share of a column's cells that gives it their type. The others are taken for mistakes. */
const MOST = 0.8;
/** A column that is mostly text after so many cells is not looked at further. */
const ENOUGH = 1000;

type Kind = "boolean" | "number" | "code" | "date" | "date-time" | "address" | "text";

function kindOf(text: string): Kind {
  if (WHOLE_NUMBER.test(text)) return "number";
  if (/^(true|false|yes|no)$/i.test(text)) return "boolean";
  // A leading zero or plus sign belongs to a code or a telephone number.
  if (numberWith("point", text) ?? numberWith("comma", text))
    return /^(0\d|\+)/.test(text) ? "code" : "number";
  const date = spellingOf(text);
  if (date) return date.time ? "date-time" : "date";
  return /\w@\w/.test(text) ? "address" : "text";
}

/** What the cells of one column look like. */
export class Kinds {
  readonly #counts = new Map<Kind, number>();
  #cells = 0;

  add(text: string): void {
    if (this.#cells >= ENOUGH && this.areMostly("text", "address")) return;
    const kind = kindOf(text);
    this.#counts.set(kind, (this.#counts.get(kind) ?? 0) + 1);
    this.#cells++;
  }

  areMostly(...kinds: Kind[]): boolean {
    const count = kinds.reduce((sum, kind) => sum + (this.#counts.get(kind) ?? 0), 0);
    return count / this.#cells >= MOST || (count > 1 && count === this.#cells - 1);
  }

  get type(): CellType {
    if (this.areMostly("boolean")) return { boolean: true, isGuess: true };
    // One code is enough: as a number it would lose its zeros.
    if (this.areMostly("number") && !this.#counts.has("code")) return { number: "number", isGuess: true };
    if (!this.areMostly("date", "date-time")) return TEXT;
    return { date: this.#counts.has("date-time") ? "date-time" : "date", isGuess: true };
  }

  /** Whether the column is of something more telling than text, and this is one more of it. */
  include(text: string): boolean {
    const kind = kindOf(text);
    if (kind === "text") return false;
    return kind === "number" || kind === "code" ? this.areMostly("number", "code") : this.areMostly(kind);
  }

  get areTelling(): boolean {
    return this.#cells > 0 && !this.areMostly("text");
  }
}
