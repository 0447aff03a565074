import { holds, holdsForAll, negated } from "../logic/holds.js";
import type { Kind, Term, Truth } from "../logic/term.js";
import { type Answer, Facts, type Solving, type Theory } from "./answer.js";
import { findArray } from "./arrays.js";
import { findNumber } from "./numbers.js";
import { findObject } from "./objects.js";
import { findString } from "./strings.js";

const MAX_NESTED_CHOICES = 400;

const THEORIES: Readonly<Record<Kind, Theory>> = {
  string: findString,
  integer: findNumber,
  fraction: findNumber,
  boolean: (facts) => facts.pick([true, false]) ?? "none",
  null: (facts) => facts.pick([null]) ?? "none",
  object: findObject,
  array: findArray,
};

/** An "or", with the options that are not yet ruled out. */
interface Choice {
  readonly term: Term;
  readonly options: readonly Term[];
}

interface State {
  readonly taken: Set<Term>;
  readonly facts: Term[];
  choices: Choice[];
}

/**
 * Looks for a value of one kind. It builds a candidate from what is certain, and makes a choice only when
 * the candidate fails it: most of a large union's other branches are then never opened.
 */
export class Search {
  readonly #kind: Kind;
  readonly #solving: Solving;
  /** A choice that has failed before is made first, so that it is not repeated under unrelated ones. */
  readonly #failures = new Map<Term, number>();

  constructor(kind: Kind, solving: Solving) {
    this.#kind = kind;
    this.#solving = solving;
  }

  run(goal: Term): Answer {
    return this.#explore({ taken: new Set(), facts: [], choices: [] }, [goal], 0);
  }

  #explore(before: State, more: readonly Term[], depth: number): Answer {
    if (depth > MAX_NESTED_CHOICES || !this.#solving.spend(1 + before.taken.size / 16)) return "unknown";
    const state = { taken: new Set(before.taken), facts: [...before.facts], choices: [...before.choices] };
    if (!more.every((term) => this.#take(state, term)) || !this.#propagate(state)) return "none";

    const candidate = this.#candidate(new Facts(this.#kind, state.facts));
    if (candidate === "none") return candidate;
    const unmet = state.choices.filter(
      ({ term }) => candidate === "unknown" || !holds(term, candidate.value),
    );
    this.#solving.spend(state.choices.length);
    const failures = ({ term }: Choice) => this.#failures.get(term) ?? 0;
    const [choice] = unmet.sort((a, b) => failures(b) - failures(a) || a.options.length - b.options.length);
    if (!choice) return candidate;

    state.choices = state.choices.filter((other) => other !== choice);
    let answer: Answer = "none";
    for (const option of choice.options) {
      const found = this.#explore(state, [option], depth + 1);
      if (typeof found === "object") return found;
      if (found === "unknown") answer = found;
    }
    this.#failures.set(choice.term, failures(choice) + 1);
    return answer;
  }

  #candidate(facts: Facts): Answer {
    this.#solving.spend(facts.all.length);
    const [listed] = facts.affirmed("among");
    return listed ? (facts.pick(listed.values) ?? "none") : THEORIES[this.#kind](facts, this.#solving);
  }

  /** False on a contradiction. */
  #take(state: State, term: Term): boolean {
    const { terms } = this.#solving;
    if (state.taken.has(term)) return true;
    if (state.taken.has(terms.not(term))) return false;
    state.taken.add(term);
    if (term.op === "and") return term.parts.every((part) => this.#take(state, part));
    if (term.op === "not" && term.inner.op === "and") {
      state.choices.push({ term, options: term.inner.parts.map((part) => terms.not(part)) });
    } else state.facts.push(term);
    return true;
  }

  /** Makes the choices that have one option left. False on a contradiction. */
  #propagate(state: State): boolean {
    for (let size = -1; size !== state.taken.size; ) {
      size = state.taken.size;
      const known = new Map<Term, Truth>();
      for (const { term, options: before } of state.choices.splice(0)) {
        const truths = before.map((option) => this.#truth(option, state, known));
        if (truths.includes(true)) continue;
        const options = before.filter((_, index) => truths[index] === undefined);
        const [first] = options;
        if (options.length > 1) state.choices.push({ term, options });
        else if (!first || !this.#take(state, first)) return false;
      }
      this.#solving.spend(known.size / 8);
    }
    return true;
  }

  /** What follows from the terms taken, by their form alone. */
  #truth(term: Term, state: State, known: Map<Term, Truth>): Truth {
    if (known.has(term)) return known.get(term);
    let truth: Truth;
    if (state.taken.has(term)) truth = true;
    else if (state.taken.has(this.#solving.terms.not(term))) truth = false;
    else if (term.op === "not") truth = negated(this.#truth(term.inner, state, known));
    else if (term.op === "and") truth = holdsForAll(term.parts, (part) => this.#truth(part, state, known));
    known.set(term, truth);
    return truth;
  }
}
