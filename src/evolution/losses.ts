import { quote, truncate } from "../value/text.js";

const MOST_PLACES = 5;
const LONGEST_PLACE = 80;

/** What an export cannot express, each thing once, with the fields that it concerns. */
export class Losses {
  readonly #places = new Map<string, Set<string>>();

  /** A user's words in `what` must be quoted. */
  add(what: string, at?: string): void {
    const places = this.#places.get(what) ?? new Set();
    this.#places.set(what, at === undefined ? places : places.add(at));
  }

  /** One line each, fit for a terminal. */
  get lines(): string[] {
    return [...this.#places].map(([what, places]) => {
      const shown = [...places].slice(0, MOST_PLACES).map(printable);
      const more = places.size > shown.length ? ` and ${places.size - shown.length} more` : "";
      return shown.length === 0 ? what : `${what} (at ${shown.join(", ")}${more})`;
    });
  }
}

function printable(place: string): string {
  const short = truncate(place, LONGEST_PLACE);
  return /^[ -~]*$/.test(short) ? short : quote(short);
}
