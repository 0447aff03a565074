import type { AST } from "@eslint-community/regexpp";
import { ANY, type CharacterSet, CharacterSets, has } from "../../../pattern/character-sets.js";
import { toEcma } from "../../../pattern/dialects.js";
import { parse } from "../../../pattern/syntax.js";

const MAX_STATES = 5000;

interface State {
  readonly next: number[];
  readonly takes?: CharacterSet;
  readonly only?: "start" | "end";
}

/** The states that the text so far can be in. */
export type Position = readonly number[];

/** The texts in which a pattern finds a match, as an automaton. */
export class Language {
  /** Otherwise it holds more texts than the pattern matches: a look-around, for one, is passed over. */
  exact = true;
  readonly sets = new Set<CharacterSet>();
  readonly start: Position;
  readonly #states: State[] = [];
  readonly #characters: CharacterSets;
  readonly #matched: number;

  constructor(written: string) {
    const { source, flags } = toEcma(written);
    this.#characters = new CharacterSets(flags);
    this.#matched = this.#anyText([]);
    const first = this.#anyText([this.#either(parse(source).alternatives, this.#matched)]);
    this.start = this.#closure([first], true, false);
  }

  after(position: Position, character: number): Position {
    const moved = position.flatMap((index) => {
      const state = this.#states[index];
      return state?.takes && has(state.takes, character) ? state.next : [];
    });
    return this.#closure(moved, false, false);
  }

  accepts(position: Position, isEmpty: boolean): boolean {
    return this.#closure(position, isEmpty, true).includes(this.#matched);
  }

  #closure(given: Position, atStart: boolean, atEnd: boolean): Position {
    const reached = new Set(given);
    for (const index of reached) {
      const state = this.#states[index];
      if (!state || state.takes || (state.only === "start" && !atStart) || (state.only === "end" && !atEnd))
        continue;
      for (const next of state.next) reached.add(next);
    }
    // Once there is a match, nothing else matters.
    if (reached.has(this.#matched)) return [this.#matched, this.#matched + 1];
    return [...reached].sort((a, b) => a - b);
  }

  #anyText(after: number[]): number {
    const loop = this.#add({ next: after });
    after.push(this.#add({ next: [loop], takes: ANY }));
    return loop;
  }

  #either(alternatives: readonly AST.Alternative[], after: number): number {
    const next = alternatives.map(({ elements }) =>
      elements.reduceRight((rest, element) => this.#build(element, rest), after),
    );
    return this.#add({ next });
  }

  #build(node: AST.Element, after: number): number {
    if (this.#states.length > MAX_STATES || node.type === "Backreference") return this.#loosely(after);
    if (node.type === "Group" || node.type === "CapturingGroup")
      return this.#either(node.alternatives, after);
    if (node.type === "Quantifier") return this.#repeat(node, after);
    if (node.type !== "Assertion") {
      const takes = this.#characters.of(node);
      this.sets.add(takes);
      return this.#add({ next: [after], takes });
    }
    if ((node.kind === "start" || node.kind === "end") && !this.#characters.flags.includes("m")) {
      return this.#add({ next: [after], only: node.kind });
    }
    this.exact = false;
    return after;
  }

  #repeat({ element, min, max }: AST.Quantifier, after: number): number {
    const isEndless = max === Number.POSITIVE_INFINITY;
    if ((isEndless ? min : max) > MAX_STATES) return this.#loosely(after);
    let state = after;
    if (isEndless) {
      const next = [after];
      state = this.#add({ next });
      next.push(this.#build(element, state));
    } else {
      for (let copy = min; copy < max; copy++)
        state = this.#add({ next: [this.#build(element, state), after] });
    }
    for (let copy = 0; copy < min; copy++) state = this.#build(element, state);
    return state;
  }

  #loosely(after: number): number {
    this.exact = false;
    return this.#anyText([after]);
  }

  #add(state: State): number {
    return this.#states.push(state) - 1;
  }
}
