import { childPath, ROOT_PATH } from "../../value/path.js";
import type { Finding } from "../../value/violation.js";
import type { Comparison, Demand } from "./comparison.js";
import type { Term } from "./logic/term.js";
import { anyKeyPath, itemPath } from "./outline/edit.js";
import { otherSide, type Side } from "./version.js";
import { Witnesses } from "./witnesses.js";

/** The steps that one question may take, and all the questions about one demand together. */
const STEPS_OF_ONE = 1_000_000;
const STEPS_OF_ALL = 4_000_000;
const MAX_BREAKS = 100;

/** A message that one version accepts and the other rejects, or a place where there may be one. */
export type Break =
  | { readonly witness: unknown; readonly findings: readonly Finding[]; readonly isRepeat: boolean }
  | { readonly path: string; readonly rule: string | undefined; readonly isCutShort?: true };

/** A way for a message to fail: `term` holds at `path`, which `wrap` says of the whole message. */
interface Way {
  readonly term: Term;
  readonly path: string;
  readonly wrap: (term: Term) => Term;
  /** The definitions that it lies in, so that a recursive one is split only once. */
  readonly within: readonly Term[];
}

/** Empty only with a proof that the other version accepts all that is written under `writer`. */
export function findBreaks(comparison: Comparison, writer: Side, exact: boolean): Break[] {
  const { terms } = comparison;
  const written = comparison.written(writer, exact);
  const demands = comparison.demands[otherSide(writer)];
  const [schema = terms.true] = demands.map(({ term }) => term);
  const witnesses = new Witnesses(comparison, writer);
  const unchanged = termsIn(comparison.schemas[writer].term);
  return demands.flatMap((demand) => {
    // A rule is judged only where the schema holds. Where it does not, that is a break of its own.
    const given = demand.rule ? terms.and(written, schema) : written;
    const way = {
      term: terms.not(demand.term),
      path: ROOT_PATH,
      wrap: (term: Term) => terms.and(given, term),
      within: [],
    };
    return new Hunt(comparison, witnesses, demand, unchanged).follow(way);
  });
}

function termsIn(root: Term): Set<Term> {
  const found = new Set([root]);
  for (const term of found) {
    if (term.op === "and") for (const part of term.parts) found.add(part);
    else if (term.op === "ref") found.add(term.target());
    else if ("inner" in term) found.add(term.inner);
  }
  return found;
}

/** Splits a failure into the ways it can come about, so that each edit gets a witness of its own. */
class Hunt {
  readonly #comparison: Comparison;
  readonly #witnesses: Witnesses;
  readonly #demand: Demand;
  readonly #unchanged: ReadonlySet<Term>;
  #stepsLeft = STEPS_OF_ALL;
  #count = 0;

  constructor(comparison: Comparison, witnesses: Witnesses, demand: Demand, unchanged: ReadonlySet<Term>) {
    this.#unchanged = unchanged;
    this.#comparison = comparison;
    this.#witnesses = witnesses;
    this.#demand = demand;
  }

  /** Empty only if the way is impossible. */
  follow(way: Way): Break[] {
    const goal = way.wrap(way.term);
    const answer = this.#solve(goal);
    if (answer === "none") return [];
    const { rule } = this.#demand;
    const ways = rule ? [] : this.#split(way);
    const below: Break[] = [];
    let left = ways.length;
    for (; left > 0 && this.#stepsLeft > 0 && this.#count < MAX_BREAKS; left--) {
      below.push(...this.follow(ways[ways.length - left] as Way));
    }
    // The parts of a conjunction are different views of one failure, and the others cover it between them.
    const isConjunction = way.term.op === "and";
    const proven = below.filter((found) => "witness" in found);
    if (proven.length > 0) {
      const cutShort = left > 0 ? [{ path: way.path, rule: undefined, isCutShort: true as const }] : [];
      return [
        ...below.filter((found) => !isConjunction || "witness" in found || found.isCutShort),
        ...cutShort,
      ];
    }
    if (ways.length > 0 && left === 0 && (below.length === 0 || !isConjunction)) return below;

    this.#count++;
    this.#comparison.solver.stepsLeft = STEPS_OF_ONE / 10;
    const witness = this.#witnesses.find(goal, answer, rule);
    const doubt = { path: way.path, rule: rule?.name };
    if (!witness) return [doubt];
    const found = { ...witness, isRepeat: way.term.op === "not" && way.within.includes(way.term.inner) };
    return left > 0 ? [found, { ...doubt, isCutShort: true }] : [found];
  }

  #solve(goal: Term) {
    const { solver } = this.#comparison;
    solver.stepsLeft = STEPS_OF_ONE;
    const answer = solver.solve(goal);
    this.#stepsLeft -= STEPS_OF_ONE - solver.stepsLeft;
    return answer;
  }

  #split(way: Way): Way[] {
    const { terms } = this.#comparison;
    const { term, path, wrap, within } = way;
    const into = (inner: Term, at: string, outer: (term: Term) => Term): Way[] =>
      inner === terms.true ? [] : [{ term: inner, path: at, wrap: (part) => wrap(outer(part)), within }];
    const inner = term.op === "not" ? term.inner : undefined;
    if (inner?.op === "and") return inner.parts.map((part) => ({ ...way, term: terms.not(part) }));
    if (inner?.op === "ref") {
      if (within.includes(inner)) return [];
      return [{ ...way, term: terms.not(inner.target()), within: [...within, inner] }];
    }
    switch (term.op) {
      case "field":
        return into(term.inner, childPath(path, term.key), (part) => terms.field(term.key, part));
      case "entry":
        return into(term.inner, anyKeyPath(path), (part) => terms.entry(term.keys, part));
      case "item":
        return into(term.inner, itemPath(path), (part) => terms.item(term.index, part));
      case "some":
        return term.least > 1
          ? []
          : into(term.inner, itemPath(path), (part) => terms.some(term.from, 1, part));
      case "and":
        // Every branch of a union fails. Those that the writer has too are not the cause.
        return term.parts
          .filter(
            (part) =>
              part.op === "not" && ["and", "ref"].includes(part.inner.op) && !this.#unchanged.has(part.inner),
          )
          .map((part) => ({ ...way, term: part, wrap: (more) => wrap(terms.and(term, more)) }));
      default:
        return [];
    }
  }
}
