import type { Term, TermOf } from "../logic/term.js";
import type { Answer, Facts, Solving } from "./answer.js";

const MAX_ITEMS = 20_000;

export const findArray = (facts: Facts, solving: Solving): Answer => new ArraySearch(facts, solving).run();

class ArraySearch {
  readonly #facts: Facts;
  readonly #solving: Solving;
  /** From this index on, the facts say the same of every item. */
  readonly #tail: number;
  readonly #slots: Term[];
  readonly #least: number;
  readonly #most: number;

  constructor(facts: Facts, solving: Solving) {
    this.#facts = facts;
    this.#solving = solving;
    const { terms } = solving;
    const [items, unwanted] = [facts.affirmed("item"), facts.denied("item")];
    const [counted, capped] = [facts.affirmed("some"), facts.denied("some")];
    this.#tail = Math.max(
      0,
      ...[...items, ...unwanted].map(({ index }) => index + 1),
      ...[...counted, ...capped].map(({ from }) => from),
    );
    this.#slots = Array.from({ length: this.#tail + 1 }, (_, at) =>
      terms.all([
        ...items.filter(({ index }) => index === at).map(({ inner }) => inner),
        ...unwanted.filter(({ index }) => index === at).map(({ inner }) => terms.not(inner)),
        ...capped.filter(({ from, least }) => least === 1 && from <= at).map(({ inner }) => terms.not(inner)),
      ]),
    );
    const { least, most } = facts.sizes("array");
    this.#least = Math.max(
      least,
      facts.affirmed("repeats").length * 2,
      ...items.map(({ index }) => index + 1),
      ...counted.map(({ from, least }) => from + least),
    );
    // An array ends before the first item that cannot be.
    const impossible =
      this.#least > most ? -1 : this.#slots.findIndex((slot) => solving.solve(slot) === "none");
    this.#most = impossible < 0 ? most : Math.min(most, impossible);
  }

  run(): Answer {
    const needs = this.#facts.affirmed("some");
    if (this.#least > this.#most || needs.some((need) => this.#isImpossible(need))) return "none";
    if (this.#least > MAX_ITEMS) return "unknown";
    for (const [extra, shares] of [
      [0, true],
      [0, false],
      [1, true],
    ] as const) {
      const wanted = this.#assign(needs, this.#least + extra, shares);
      const array = wanted && this.#build(wanted);
      if (array && this.#facts.allow(array)) return { value: array };
    }
    return "unknown";
  }

  #slot(index: number): Term {
    return this.#slots[Math.min(index, this.#tail)] ?? this.#solving.terms.true;
  }

  #isImpossible({ from, least, inner }: TermOf<"some">): boolean {
    const { terms } = this.#solving;
    const never = (term: Term) =>
      this.#slots
        .slice(from, this.#most)
        .every((slot) => this.#solving.solve(terms.and(slot, term)) === "none");
    const caps = this.#facts.denied("some").filter((cap) => cap.from <= from && cap.least <= least);
    return never(inner) || caps.some((cap) => never(terms.and(inner, terms.not(cap.inner))));
  }

  /** What each item must satisfy. With `shares`, one item may meet several needs. */
  #assign(needs: readonly TermOf<"some">[], length: number, shares: boolean): Term[] | undefined {
    const solving = this.#solving;
    const wanted = Array.from({ length }, (_, index) => this.#slot(index));
    for (const { from, least, inner } of needs) {
      const end = Math.min(this.#most, Math.max(wanted.length, this.#tail) + least);
      let left = least;
      for (let index = from; index < end && left > 0; index++) {
        const before = wanted[index] ?? this.#slot(index);
        const term = solving.terms.and(before, inner);
        if ((!shares && before !== this.#slot(index)) || typeof solving.solve(term) === "string") continue;
        while (wanted.length < index) wanted.push(this.#slot(wanted.length));
        wanted[index] = term;
        left--;
      }
      if (left > 0) return undefined;
    }
    return wanted;
  }

  #build(wanted: Term[]): unknown[] | undefined {
    const solving = this.#solving;
    const { terms } = solving;
    const isUnique = this.#facts.denied("repeats").length > 0;
    const uncounted = terms.all(
      this.#facts.denied("some").flatMap(({ least, inner }) => (least > 1 ? [terms.not(inner)] : [])),
    );
    if (this.#facts.affirmed("repeats").length > 0) {
      const pair = terms.all(wanted.slice(-2));
      if (typeof solving.solve(pair) === "object") wanted.splice(-2, 2, pair, pair);
      else wanted.push(wanted.at(-1) ?? pair);
    }
    const array: unknown[] = [];
    for (const slot of wanted) {
      if (!solving.spend(isUnique ? array.length : 1)) return undefined;
      const term = isUnique ? terms.and(slot, terms.not(terms.among([...array]))) : slot;
      const preferred = solving.solve(terms.and(term, uncounted));
      const answer = typeof preferred === "object" ? preferred : solving.solve(term);
      if (typeof answer === "string") return undefined;
      array.push(answer.value);
    }
    return array;
  }
}
