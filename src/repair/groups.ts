import { timeText } from "./letter.js";

/** Messages choose the paths and the headers' values, so there is no end to the groups that they could make. */
export const MAX_GROUPS = 1000;

export type GroupValues = Readonly<Record<string, string | null>>;

interface Tally<Example> {
  readonly values: GroupValues;
  readonly example: Example;
  count: number;
  first: number | null;
  last: number | null;
}

/**
 * Counts messages by what they share, in bounded memory. When the table is full its smaller half is dropped,
 * so that a large group which turns up late is still found.
 */
export class Groups<Example> {
  #tallies = new Map<string, Tally<Example>>();
  #approximate = false;

  /** Groups were dropped, so a count may be too low. */
  get approximate(): boolean {
    return this.#approximate;
  }

  /** Counts one message once in each of its groups. `example` is called only for a new group. */
  add(memberships: readonly GroupValues[], time: number | null, example: () => Example): void {
    const counted = new Set<string>();
    let shown: Example | undefined;
    for (const values of memberships) {
      const key = JSON.stringify(Object.values(values));
      if (counted.has(key)) continue;
      counted.add(key);
      let tally = this.#tallies.get(key);
      if (tally === undefined) {
        if (this.#tallies.size >= MAX_GROUPS) this.#dropSmallerHalf();
        shown ??= example();
        tally = { values, example: shown, count: 0, first: time, last: time };
        this.#tallies.set(key, tally);
      }
      tally.count++;
      if (time === null) continue;
      tally.first = Math.min(time, tally.first ?? time);
      tally.last = Math.max(time, tally.last ?? time);
    }
  }

  /** Largest first, each with its share of `total` messages. */
  list(total: number) {
    return this.#largestFirst().map(([, { values, count, first, last, example }]) => ({
      values,
      count,
      share: count / total,
      first_seen: timeText(first),
      last_seen: timeText(last),
      example,
    }));
  }

  #largestFirst(): [string, Tally<Example>][] {
    return [...this.#tallies].sort(([keyA, a], [keyB, b]) => b.count - a.count || (keyA < keyB ? -1 : 1));
  }

  #dropSmallerHalf(): void {
    this.#tallies = new Map(this.#largestFirst().slice(0, MAX_GROUPS / 2));
    this.#approximate = true;
  }
}
