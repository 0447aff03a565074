import { isJsonObject } from "../../value/json-object.js";
import type { Finding } from "../../value/violation.js";
import type { Comparison } from "./comparison.js";
import { holds } from "./logic/holds.js";
import type { Term } from "./logic/term.js";
import type { RuleMeaning } from "./meaning/rules.js";
import type { Answer } from "./solver/answer.js";
import { smallest, Variations } from "./variations.js";
import { otherSide, SIDES, type Side } from "./version.js";

/** The variations that are tried for one witness, and for all of one direction. */
const TRIES_OF_ONE = 2000;
const TRIES_OF_ALL = 20_000;
const TRIES_OF_A_START = 200;

export interface Witness {
  readonly witness: unknown;
  /** Why the reading version rejects it. */
  readonly findings: readonly Finding[];
}

/** Nothing is called a witness before both contracts have judged it. */
export class Witnesses {
  readonly #comparison: Comparison;
  readonly #writer: Side;
  #triesLeft = TRIES_OF_ALL;

  constructor(comparison: Comparison, writer: Side) {
    this.#comparison = comparison;
    this.#writer = writer;
  }

  /** The solver's candidate if it is one, and otherwise one near it or near an example. */
  find(goal: Term, answer: Answer, rule: RuleMeaning | undefined): Witness | undefined {
    const distance = (value: unknown) => this.#distance(value, goal, rule);
    const candidates = typeof answer === "object" ? [answer.value] : [];
    const found = candidates.filter((value) => distance(value) === 0);
    if (found.length === 0) {
      found.push(
        ...this.#search(goal, candidates, distance).map((value) =>
          smallest(value, (less) => distance(less) === 0),
        ),
      );
    }
    const [witness] = found;
    return found.length === 0 ? undefined : { witness, findings: this.#reasons(witness, rule) };
  }

  #errors(side: Side, value: unknown): Finding[] {
    return this.#comparison.versions[side].contract
      .judge(value)
      .findings.filter(({ severity }) => severity === "error");
  }

  #reasons(value: unknown, rule: RuleMeaning | undefined): Finding[] {
    return this.#errors(otherSide(this.#writer), value).filter((finding) => finding.rule === rule?.name);
  }

  /** 0 for a witness. */
  #distance(value: unknown, goal: Term, rule: RuleMeaning | undefined): number {
    const faults = this.#errors(this.#writer, value).length + (this.#reasons(value, rule).length > 0 ? 0 : 1);
    // The goal speaks of the message after the coercions and defaults, which the writer's verdict shows.
    const isMeant = () =>
      [value, this.#comparison.versions[this.#writer].contract.judge(value).value].some(
        (form) => holds(goal, form) !== false,
      );
    return faults > 0 || isMeant() ? faults : 1;
  }

  /** Rules and coercions are mostly opaque to the solver, so the fields that they read are varied. */
  #search(goal: Term, candidates: readonly unknown[], distance: (value: unknown) => number): unknown[] {
    const { terms, solver, rules, versions, coercedPaths } = this.#comparison;
    const examples = versions[this.#writer].contract.definition.examples.valid;
    const all = SIDES.flatMap((side) => rules[side]).filter(({ severity }) => severity === "error");
    const paths = [
      ...new Map(all.flatMap(({ reads }) => reads).map((path) => [JSON.stringify(path), path])).values(),
    ];

    let fullest = goal;
    const full: unknown[] = [];
    for (const path of paths) {
      const fuller = terms.and(fullest, terms.at(path, terms.not(terms.kind("null"))));
      const answer = solver.solve(fuller);
      if (typeof answer === "string") continue;
      fullest = fuller;
      full[0] = answer.value;
    }
    const overlaid = candidates.flatMap((value) =>
      examples.flatMap((example) =>
        isJsonObject(value) && isJsonObject(example) ? [{ ...example, ...value }] : [],
      ),
    );
    const starts = [...full, ...candidates, ...overlaid, ...examples];
    const direct = starts.filter((start) => distance(start) === 0);
    if (direct.length > 0 || starts.length === 0 || paths.length + coercedPaths.length === 0)
      return direct.slice(0, 1);

    const { shape } = versions[this.#writer].contract;
    const variations = new Variations(
      { read: paths, coerced: coercedPaths },
      shape,
      all.flatMap(({ literals }) => literals),
      starts,
    );
    for (let round = 0; round < TRIES_OF_ONE / TRIES_OF_A_START && this.#triesLeft > 0; round++) {
      let best = starts[round % starts.length];
      let least = distance(best);
      for (let tries = 0; tries < TRIES_OF_A_START; tries++, this.#triesLeft--) {
        const value = variations.of(best);
        const now = distance(value);
        if (now === 0) return [value];
        if (now <= least) [best, least] = [value, now];
      }
    }
    return [];
  }
}
