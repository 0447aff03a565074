import { kindOf } from "../logic/holds.js";
import { KINDS, type Kind, type Term } from "../logic/term.js";
import type { Terms } from "../logic/terms.js";
import type { Answer, Solving } from "./answer.js";
import { Language } from "./language.js";
import { Search } from "./search.js";

/** How deep a witness may be. */
const MAX_DEPTH = 64;

const KINDS_SPOKEN_OF: Partial<Record<Term["op"], readonly Kind[]>> = {
  above: ["integer", "fraction"],
  multiple: ["integer", "fraction"],
  matches: ["string"],
  format: ["string"],
  repeats: ["array"],
  item: ["array"],
  some: ["array"],
  field: ["object"],
  entry: ["object"],
};

/** Finds a value that satisfies a term, or proves that there is none. Work is counted in steps, not in time. */
export class Solver implements Solving {
  readonly terms: Terms;
  readonly examples: readonly string[];
  stepsLeft = 0;
  readonly #answers = new Map<Term, Answer>();
  /** The goals under way, and whether an answer has leant on each. */
  readonly #open = new Map<Term, boolean>();
  readonly #answered: Term[] = [];
  readonly #languages = new Map<string, Language>();
  readonly #narrowed = new Map(KINDS.map((kind) => [kind, new Map<Term, Term>()]));

  constructor(terms: Terms, examples: readonly string[] = []) {
    this.examples = examples;
    this.terms = terms;
  }

  spend(steps: number): boolean {
    this.stepsLeft -= steps;
    return this.stepsLeft > 0;
  }

  languageOf(pattern: string): Language {
    const language = this.#languages.get(pattern) ?? new Language(pattern);
    this.#languages.set(pattern, language);
    return language;
  }

  solve(goal: Term): Answer {
    if (goal === this.terms.false) return "none";
    const known = this.#answers.get(goal);
    if (known) return known;
    // Values are finite: the smallest one that satisfies a goal does not hold another that does.
    if (this.#open.has(goal)) {
      this.#open.set(goal, true);
      return "none";
    }
    if (this.#open.size >= MAX_DEPTH || !this.spend(1)) return "unknown";

    const mark = this.#answered.length;
    this.#open.set(goal, false);
    const answer = this.#byKind(goal);
    if (answer !== "none" && this.#open.get(goal)) {
      for (const later of this.#answered.splice(mark)) this.#answers.delete(later);
    }
    this.#open.delete(goal);
    if (answer === "unknown" && this.stepsLeft <= 0) return answer;
    this.#answers.set(goal, answer);
    if (typeof answer === "string") this.#answered.push(goal);
    return answer;
  }

  #byKind(goal: Term): Answer {
    let answer: Answer = "none";
    for (const kind of KINDS) {
      const narrowed = this.#narrow(goal, kind);
      const found = narrowed === this.terms.false ? "none" : new Search(kind, this).run(narrowed);
      if (typeof found === "object") return found;
      if (found === "unknown") answer = found;
    }
    return answer;
  }

  /** What the term says of one kind of value, with its references followed. */
  #narrow(term: Term, kind: Kind): Term {
    const known = this.#narrowed.get(kind);
    const narrowed = known?.get(term) ?? this.#narrowAnew(term, kind);
    known?.set(term, narrowed);
    return narrowed;
  }

  #narrowAnew(term: Term, kind: Kind): Term {
    const { terms } = this;
    switch (term.op) {
      case "and": {
        const parts: Term[] = [];
        for (const part of term.parts) {
          parts.push(this.#narrow(part, kind));
          if (parts.at(-1) === terms.false) return terms.false;
        }
        return terms.all(parts);
      }
      case "not":
        return terms.not(this.#narrow(term.inner, kind));
      case "ref":
        return this.#narrow(term.target(), kind);
      case "kind":
        return terms.constant(term.kinds.includes(kind));
      case "among":
        return terms.among(term.values.filter((value) => kindOf(value) === kind));
      case "size":
        return term.on === kind ? term : terms.false;
      default:
        return KINDS_SPOKEN_OF[term.op]?.includes(kind) === false ? terms.false : term;
    }
  }
}
