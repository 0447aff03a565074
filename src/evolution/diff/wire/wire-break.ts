/** A reason why bytes that are written with one schema cannot be read, or not rightly, with another. */
export interface WireBreak {
  readonly path: string;
  readonly text: string;
}

/** Named types can reach one another by more paths than could be listed. */
const MOST_PATHS = 8;

/** Lets a pair of named types be compared at a few paths, and never inside itself. */
export class Visits {
  readonly #counts = new Map<string, number>();
  readonly #open = new Set<string>();

  once(pair: string, compare: () => WireBreak[]): WireBreak[] {
    const count = this.#counts.get(pair) ?? 0;
    if (count >= MOST_PATHS || this.#open.has(pair)) return [];
    this.#counts.set(pair, count + 1);
    this.#open.add(pair);
    const breaks = compare();
    this.#open.delete(pair);
    return breaks;
  }
}
