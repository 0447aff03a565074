import type { AST } from "@eslint-community/regexpp";
import { ANY, type CharacterSet, type CharacterSets, WITHIN_LINE } from "./character-sets.js";

/** A place in a pattern. A backtracking engine tries each of `next` in turn. */
export interface State {
  readonly id: number;
  readonly next: State[];
  /** It takes one of these characters before going on. */
  readonly takes?: CharacterSet;
  /** It goes on only if the character before is none of these, or there is none. */
  readonly notAfter?: CharacterSet;
  /** From here a match is certain, so the search never backs out past this state. */
  readonly certain: boolean;
}

/** The pattern has no automaton small enough to study. */
export class Unmodelled extends Error {}

const MAX_STATES = 20_000;
/** A repeat with a higher count is taken to have no limit. */
const MAX_COPIES = 64;
const MAX_LOOKBEHIND_WAYS = 256;

/**
 * Has a path for each attempt that a backtracking engine can make. Where it is not exact it has more paths,
 * never fewer, so a pattern that is cheap here is cheap for RegExp.
 */
export class Automaton {
  readonly start: State;
  readonly sets = new Set<CharacterSet>();
  readonly #characters: CharacterSets;
  /** The groups whose text a back-reference is now reading again. */
  readonly #echoing = new Set<AST.CapturingGroup>();
  #size = 0;

  constructor(pattern: AST.Pattern, characters: CharacterSets) {
    this.#characters = characters;
    this.start = this.#either(pattern.alternatives, this.#add({ next: [], certain: true }));
  }

  #either(alternatives: readonly AST.Alternative[], after: State): State {
    return this.#fork(
      alternatives.map(({ elements }) =>
        elements.reduceRight((next, node) => this.#build(node, next), after),
      ),
    );
  }

  #build(node: AST.Element, after: State): State {
    switch (node.type) {
      case "Group":
      case "CapturingGroup":
        return this.#either(node.alternatives, after);
      case "Quantifier":
        return this.#repeat(node, after);
      case "Assertion":
        // Anchors and look-arounds hold where the group matched, not where its text comes again.
        return this.#echoing.size > 0 ? after : this.#assertion(node, after);
      case "Backreference":
        return this.#echo(node, this.#mayFail(after));
      default:
        return this.#add({ next: [after], takes: this.#characters.of(node), certain: false });
    }
  }

  #repeat({ element, min, max }: AST.Quantifier, after: State): State {
    const exit = min > MAX_COPIES ? this.#mayFail(after) : after;
    let state = exit;
    if (max > MAX_COPIES) {
      state = this.#add({ next: [exit], certain: exit.certain });
      state.next.push(this.#build(element, state));
    } else {
      for (let copy = min; copy < max; copy++) state = this.#fork([this.#build(element, state), exit]);
    }
    for (let copy = Math.min(min, MAX_COPIES); copy > 0; copy--) state = this.#build(element, state);
    return state;
  }

  #assertion(node: AST.Assertion, after: State): State {
    if (node.kind === "start") {
      const notAfter = this.#characters.flags.includes("m") ? WITHIN_LINE : ANY;
      return this.#add({ next: [after], notAfter, certain: false });
    }
    if (node.kind === "lookahead") {
      const side = this.#either(node.alternatives, this.#add({ next: [], certain: false }));
      return this.#fork([side, this.#mayFail(after)]);
    }
    if (node.kind === "lookbehind") {
      if (waysThrough(node) > MAX_LOOKBEHIND_WAYS) throw new Unmodelled();
      if (node.raw === "(?<![^])") return this.#add({ next: [after], notAfter: ANY, certain: false });
    }
    return this.#mayFail(after);
  }

  /** A back-reference reads text that its group matched, or nothing if the group took no part. */
  #echo(node: AST.Backreference, after: State): State {
    if (node.ambiguous || this.#echoing.has(node.resolved)) throw new Unmodelled();
    this.#echoing.add(node.resolved);
    const again = this.#either(node.resolved.alternatives, after);
    this.#echoing.delete(node.resolved);
    return this.#fork([again, after]);
  }

  #fork(next: State[]): State {
    return this.#add({ next, certain: next.some((state) => state.certain) });
  }

  #mayFail(after: State): State {
    return this.#add({ next: [after], certain: false });
  }

  #add(state: Omit<State, "id">): State {
    if (this.#size >= MAX_STATES) throw new Unmodelled();
    const set = state.takes ?? state.notAfter;
    if (set !== undefined) this.sets.add(set);
    return { id: this.#size++, ...state };
  }
}

/** At most how many attempts one run of a node makes; infinite if it can read far. */
function waysThrough(node: AST.Element): number {
  if (node.type === "Backreference") return Number.POSITIVE_INFINITY;
  if (node.type === "Quantifier") {
    if (node.max > MAX_COPIES) return Number.POSITIVE_INFINITY;
    return (node.max - node.min + 1) * waysThrough(node.element) ** node.max;
  }
  if (!("alternatives" in node)) return 1;
  return node.alternatives
    .map(({ elements }) => elements.reduce((ways, element) => ways * waysThrough(element), 1))
    .reduce((sum, ways) => sum + ways);
}
